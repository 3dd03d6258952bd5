#include "scheduler/event_list.h"

enum {
    MOST_SPARE = 1024,
    LARGE_EVENT = CHUNK_BYTES / 4, /* one above it would waste too much of a shared chunk */
};

static struct chunk *new_chunk(struct chunk_pool *pool, size_t size)
{
    struct chunk *chunk = pool->spare;
    if (chunk && size == CHUNK_BYTES) {
        pool->spare = chunk->next;
        pool->count--;
    } else {
        chunk = arena_alloc(pool->arena, size);
    }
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
    struct chunk *chunk = new_chunk(pool, large ? sizeof *chunk + bytes : CHUNK_BYTES);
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

struct chunk *chunk_give(struct chunk_pool *pool, struct chunk *chunk)
{
    struct chunk *next = chunk->next;
    if (chunk->size == CHUNK_BYTES && pool->count < MOST_SPARE) {
        chunk->next = pool->spare;
        pool->spare = chunk;
        pool->count++;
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
    for (; pool->spare; pool->count--) {
        struct chunk *chunk = pool->spare;
        pool->spare = chunk->next;
        arena_free(pool->arena, chunk, CHUNK_BYTES);
    }
}
