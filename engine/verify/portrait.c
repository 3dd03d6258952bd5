#include "engine/verify/portrait.h"

#include <stdio.h>

#include "mm/heap_layout.h"

/* A tag that the model has overwritten ends the walk. */
static char *add_blocks(char *to, const struct segment *segment)
{
    for (const char *at = segment->start + TAG; at < segment->top;) {
        const size_t tag = ((const struct block *)at)->tag;
        const size_t size = tag & ~(size_t)FLAGS;
        if (size < SMALLEST || size > (size_t)(segment->top - at))
            break;
        to = mempcpy(to, at, tag & IN_USE ? size : TAG);
        at += size;
    }
    return to;
}

void portrait_take(struct portrait *portrait, struct worker *worker)
{
    const struct heap *heap = worker->lp->heap;
    const size_t most = portrait_cost(worker) + 8;
    if (most > portrait->capacity)
        portrait->bytes =
            arena_grow(&worker->arena, portrait->bytes, &portrait->capacity, 0, most, 1);
    char *to = mempcpy(portrait->bytes, lp_state(worker->lp), worker->world->state_bytes);
    for (size_t i = 0; heap && i < heap->ledger.active; i++)
        to = add_blocks(to, &heap->segments[i]);
    portrait->size = (size_t)(to - portrait->bytes);
}

bool portrait_differs(const struct portrait *portrait, struct portrait *spare,
                      struct worker *worker, char part[PART_SIZE])
{
    portrait_take(spare, worker);
    if (spare->size == portrait->size && memcmp(spare->bytes, portrait->bytes, spare->size) == 0)
        return false;
    const struct world *world = worker->world;
    size_t at = 0;
    while (at < world->state_bytes && spare->bytes[at] == portrait->bytes[at])
        at++;
    if (at < world->plan.state_size)
        (void)snprintf(part, PART_SIZE, "byte %zu of its state", at);
    else
        (void)snprintf(part, PART_SIZE, "%s",
                       at < world->state_bytes ? "the bytes after its state" : "its heap");
    return true;
}
