/* Events between workers, by value and in batches.
 *
 * Each worker has one inbox that all others post to, so collecting costs the same however many
 * workers there are. Mail may arrive in any order. Only the owner uses an outbox. */
#ifndef SCHEDULER_MAIL_H
#define SCHEDULER_MAIL_H

#include "scheduler/event_list.h"
#include "scheduler/waiting.h"

struct inbox {
    /* A stack of chunks. Posting releases their contents and collecting acquires them. */
    OWN_LINE _Atomic(struct chunk *) chunks;
    OWN_LINE struct bell bell; /* apart, so that ringing it is free while nobody sleeps */
};

struct outbox {
    struct event_list *batches; /* one for each worker */
    uint32_t *addressed;        /* the workers whose batch is not empty */
    uint32_t count;
    struct inbox *inboxes;
    struct chunk_pool *pool;
};

void outbox_init(struct outbox *outbox, struct chunk_pool *pool, struct inbox *inboxes,
                 uint32_t workers);

/* Adds an event, whose payload the caller writes behind the header returned. */
HOT_INLINE struct event *outbox_add(struct outbox *outbox, uint32_t worker, struct event header)
{
    struct event_list *batch = &outbox->batches[worker];
    if (UNLIKELY(batch->count == 0))
        outbox->addressed[outbox->count++] = worker;
    struct event *event = event_list_add(batch, outbox->pool, event_bytes(&header));
    *event = header;
    return event;
}

/* The first event for one of the workers addressed. */
const struct event *outbox_earliest(struct outbox *outbox, uint32_t worker, uint64_t seed);

void outbox_post(struct outbox *outbox);

/* Posts a chain of chunks, which may be NULL. */
void inbox_post(struct inbox *inbox, struct chunk *chunks);

/* All that has been posted, or NULL. Only the owner collects. */
struct chunk *inbox_collect(struct inbox *inbox);

#endif
