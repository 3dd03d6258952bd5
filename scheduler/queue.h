/* A worker's pending events: a ladder of buckets that hold events by value.
 *
 * A rung divides a span of time into buckets, and keeps all that is later in one more. When a
 * bucket's turn comes it is sorted or, if it is crowded, spread over a finer rung. Every rung is
 * sized from the events it receives, so the queue needs no tuning. Events that arrive for the
 * bucket being served, or before it, go into a binary heap, which bounds the cost by O(log n).
 *
 * An event and its anti-message vanish when they meet at the front. One thread at a time. */
#ifndef SCHEDULER_QUEUE_H
#define SCHEDULER_QUEUE_H

#include "scheduler/event_sort.h"

enum { QUEUE_RUNGS = 8 };

struct rung {
    double start, scale; /* a time's bucket is (time - start) * scale */
    double last;         /* later times go to `beyond` */
    double unopened;     /* the first bucket that is still closed */
    struct event_list *buckets;
    struct event_list beyond;
    size_t count, capacity;
};

struct queue {
    const struct entry *next, *end; /* what is left of the open bucket */
    struct event_index late;        /* the heap */
    bool front_is_late;
    uint32_t depth;
    uint64_t seed;
    struct chunk_pool *pool;
    struct rung rungs[QUEUE_RUNGS];

    struct event_index sorted;
    struct chunk *open_chunks;
    struct event_list late_events;
};

void queue_init(struct queue *queue, struct chunk_pool *pool, uint64_t seed);

struct event *queue_add_late(struct queue *queue, const struct event *header);

/* Adds an event. The caller writes its payload behind the header returned, before any other call
 * on the queue. */
HOT_INLINE struct event *queue_add(struct queue *queue, struct event header)
{
    struct rung *rung = queue->rungs;
    struct event_list *list = &rung->beyond;
    while (header.time <= rung->last) {
        const double bucket = (header.time - rung->start) * rung->scale;
        if (LIKELY(bucket >= rung->unopened)) {
            list = &rung->buckets[(int32_t)bucket];
            break;
        }
        if (++rung == queue->rungs + queue->depth) {
            const struct event copy = header; /* so that `header` can stay in registers */
            return queue_add_late(queue, &copy);
        }
        list = &rung->beyond;
    }
    struct event *event = event_list_add(list, queue->pool, event_bytes(&header));
    *event = header;
    return event;
}

HOT_INLINE void queue_push(struct queue *queue, const struct event *event)
{
    struct event *added = queue_add(queue, *event);
    if (event->size)
        copy_words(added + 1, event + 1, round_up(event->size, 8));
}

/* Adds the events of a chain of chunks, and gives the chunks back. */
void queue_push_chunks(struct queue *queue, struct chunk *chunks);

const struct event *queue_seek(struct queue *queue);

/* The earliest event, or NULL. It is an anti-message only if its twin is not in the queue. The
 * pointer holds, also after queue_pop and additions, until the next queue_front. */
HOT_INLINE const struct event *queue_front(struct queue *queue)
{
    if (LIKELY(queue->next != queue->end &&
               (queue->late.count == 0 || queue->next->key < queue->late.entries->key) &&
               event_kind(queue->next->event) != EVENT_ANTI)) {
        queue->front_is_late = false;
        return queue->next->event;
    }
    return queue_seek(queue);
}

void queue_pop_late(struct queue *queue);

/* Removes what queue_front returned. Nothing may be added between the two calls. */
HOT_INLINE void queue_pop(struct queue *queue)
{
    if (UNLIKELY(queue->front_is_late))
        queue_pop_late(queue);
    else
        queue->next++;
}

/* The events that are likely to come next, if there are more than `count`. For prefetching. */
HOT_INLINE const struct entry *queue_upcoming(const struct queue *queue, ptrdiff_t count)
{
    return queue->end - queue->next > count ? queue->next : NULL;
}

/* Empties the queue, frees what it holds, and returns its events less the cancelled pairs. */
struct chunk *queue_take_all(struct queue *queue);

/* It reads every bucket. */
size_t queue_count(const struct queue *queue);

#endif
