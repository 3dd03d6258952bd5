/* Events by value, in no order, packed into chunks. Queue buckets and batches of mail are lists.
 * An event stays where it is until its chunk is given back. One thread at a time. */
#ifndef SCHEDULER_EVENT_LIST_H
#define SCHEDULER_EVENT_LIST_H

#include "mm/arena.h"
#include "scheduler/event.h"

/* A long list gets whole pages, since reaching a far page costs more than reading it. */
enum { SMALL_CHUNK = 1024, PAGE_CHUNK = 4096 };

struct chunk {
    struct chunk *next;
    uint32_t used; /* bytes of events that follow this header */
    uint32_t size; /* of the allocation */
};

/* A worker's spare chunks. A chunk may go back to any worker's pool. */
struct chunk_pool {
    struct arena *arena;
    struct spare_chunks {
        struct chunk *first;
        size_t bytes;
    } small, pages;
};

/* All zeros is an empty list. */
struct event_list {
    char *cursor;
    size_t room;
    struct chunk *chunks;
    size_t count;
};

struct event *event_list_extend(struct event_list *list, struct chunk_pool *pool, size_t bytes);

/* Space for an event of `bytes`, which the caller fills before the list is next read. */
HOT_INLINE struct event *event_list_add(struct event_list *list, struct chunk_pool *pool,
                                        size_t bytes)
{
    list->count++;
    if (UNLIKELY(list->room < bytes))
        return event_list_extend(list, pool, bytes);
    struct event *event = (struct event *)list->cursor;
    list->cursor += bytes;
    list->room -= bytes;
    prefetch_to_write(list->cursor + CACHE_LINE); /* a store that misses holds up all others */
    return event;
}

/* The chunks, for reading until the next addition. */
struct chunk *event_list_chunks(struct event_list *list);

/* Empties the list, and hands its chunks to the caller. */
struct chunk *event_list_take(struct event_list *list);

/* Gives back one chunk and returns the next. */
struct chunk *chunk_give(struct chunk_pool *pool, struct chunk *chunk);
void chunk_give_all(struct chunk_pool *pool, struct chunk *chunks);

/* Returns the spare chunks to the arena. */
void chunk_pool_drain(struct chunk_pool *pool);

static inline void chunk_prefetch(const struct chunk *chunk, size_t bytes)
{
    if (chunk)
        for (size_t at = 0; at < bytes; at += CACHE_LINE)
            prefetch_to_write((const char *)chunk + at);
}

/* Fetches the next chunk at the pace at which this one is read. Whoever reads a chunk reuses it. */
HOT_INLINE const struct event *chunk_step(const struct chunk *chunk, const struct event *event)
{
    if (chunk->next)
        prefetch_to_write((const char *)chunk->next + ((const char *)event - (const char *)chunk));
    return event_after(event);
}

#define CHUNK_EACH(event, chunk)                                                           \
    for (const struct event *(event) = (const void *)((chunk) + 1),                        \
                            *end_ = (const void *)((const char *)(event) + (chunk)->used); \
         (event) < end_; (event) = chunk_step(chunk, event))

#endif
