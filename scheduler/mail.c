#include "scheduler/mail.h"

void outbox_init(struct outbox *outbox, struct chunk_pool *pool, struct inbox *inboxes,
                 uint32_t workers)
{
    *outbox = (struct outbox){
        .batches = arena_alloc(pool->arena, workers * sizeof(struct event_list)),
        .addressed = arena_alloc(pool->arena, workers * sizeof(uint32_t)),
        .inboxes = inboxes,
        .pool = pool,
    };
    memset(outbox->batches, 0, workers * sizeof(struct event_list));
}

const struct event *outbox_earliest(struct outbox *outbox, uint32_t worker, uint64_t seed)
{
    const struct chunk *chunk = event_list_chunks(&outbox->batches[worker]);
    const struct event *first = (const struct event *)(chunk + 1);
    for (; chunk; chunk = chunk->next)
        CHUNK_EACH(event, chunk)
            if (event != first && event_before(event, first, seed))
                first = event;
    return first;
}

void inbox_post(struct inbox *inbox, struct chunk *chunks)
{
    if (!chunks)
        return;
    struct chunk *last = chunks;
    while (last->next)
        last = last->next;
    /* Guessing that the inbox is empty saves fetching its line twice. */
    while (!atomic_compare_exchange_weak(&inbox->chunks, &last->next, chunks))
        ;
    bell_ring(&inbox->bell);
}

void outbox_post(struct outbox *outbox)
{
    while (outbox->count) {
        const uint32_t worker = outbox->addressed[--outbox->count];
        inbox_post(&outbox->inboxes[worker], event_list_take(&outbox->batches[worker]));
    }
}

struct chunk *inbox_collect(struct inbox *inbox)
{
    if (!atomic_load(&inbox->chunks))
        return NULL;
    struct chunk *chunks = atomic_exchange(&inbox->chunks, NULL);
    chunk_prefetch(chunks, SMALL_CHUNK);
    return chunks;
}
