#include "scheduler/event_list.h"

#include <stdlib.h>

enum {
    LEAST_SPARE = 128 << 10,       /* bytes of each size that a pool may keep */
    LONG_LIST = 96,                /* events */
    LARGE_EVENT = SMALL_CHUNK / 4, /* one above it would waste too much of a shared chunk */
};

static bool is_shared(size_t size)
{
    return size == SMALL_CHUNK || size == PAGE_CHUNK;
}

static struct spare_chunks *spares_of(struct chunk_pool *pool, size_t size)
{
    return size == SMALL_CHUNK ? &pool->small : &pool->pages;
}

static struct chunk *new_chunk(struct chunk_pool *pool, size_t size)
{
    struct spare_chunks *spares = spares_of(pool, size);
    struct chunk *chunk = is_shared(size) ? spares->first : NULL;
    if (chunk) {
        spares->first = chunk->next;
        spares->bytes -= size;
        if (chunk->next)
            prefetch_to_write(chunk->next);
    } else {
        chunk = arena_alloc(pool->arena, size);
    }
    prefetch_to_write((char *)chunk + CACHE_LINE);
    chunk->size = (uint32_t)size;
    return chunk;
}

struct chunk *event_list_chunks(struct event_list *list)
{
    if (list->chunks)
        list->chunks->used = (uint32_t)(list->cursor - (char *)(list->chunks + 1));
    return list->chunks;
}

struct event *event_list_extend(struct event_list *list, struct chunk_pool *pool, size_t bytes)
{
    const bool large = bytes > LARGE_EVENT;
    const size_t shared = list->count > LONG_LIST ? PAGE_CHUNK : SMALL_CHUNK;
    struct chunk *chunk = new_chunk(pool, large ? sizeof *chunk + bytes : shared);
    if (large && list->chunks) {
        chunk->used = (uint32_t)bytes;
        chunk->next = list->chunks->next;
        list->chunks->next = chunk;
    } else {
        chunk->next = event_list_chunks(list);
        list->chunks = chunk;
        list->cursor = (char *)(chunk + 1) + bytes;
        list->room = chunk->size - sizeof *chunk - bytes;
    }
    return (struct event *)(chunk + 1);
}

struct chunk *event_list_take(struct event_list *list)
{
    struct chunk *chunks = event_list_chunks(list);
    *list = (struct event_list){0};
    return chunks;
}

/* A small model's queue swings by a larger part of its memory than a large one's. */
static bool has_room(const struct chunk_pool *pool, const struct spare_chunks *spares)
{
    if (spares->bytes < LEAST_SPARE)
        return true;
    const size_t share = (size_t)llabs(budget_share(pool->arena->budget));
    return spares->bytes < (spares->bytes < 8 * (size_t)LEAST_SPARE ? share / 4 : share / 16);
}

struct chunk *chunk_give(struct chunk_pool *pool, struct chunk *chunk)
{
    struct chunk *next = chunk->next;
    struct spare_chunks *spares = spares_of(pool, chunk->size);
    if (is_shared(chunk->size) && has_room(pool, spares)) {
        chunk->next = spares->first;
        *spares = (struct spare_chunks){chunk, spares->bytes + chunk->size};
    } else {
        arena_free(pool->arena, chunk, chunk->size);
    }
    return next;
}

void chunk_give_all(struct chunk_pool *pool, struct chunk *chunks)
{
    while (chunks)
        chunks = chunk_give(pool, chunks);
}

void chunk_pool_drain(struct chunk_pool *pool)
{
    while (pool->small.first)
        arena_free(pool->arena, new_chunk(pool, SMALL_CHUNK), SMALL_CHUNK);
    while (pool->pages.first)
        arena_free(pool->arena, new_chunk(pool, PAGE_CHUNK), PAGE_CHUNK);
}
