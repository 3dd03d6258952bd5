#include "engine/conservative/trail.h"

#include "engine/kernel/worker.h"

void trail_make_room(struct trail *trail, struct worker *worker, size_t bytes)
{
    const size_t size = trail_size(trail);
    if (size)
        memmove(trail->bytes, trail->bytes + trail->start, size);
    trail->start = 0;
    trail->end = size;
    trail->bytes =
        arena_grow(&worker->arena, trail->bytes, &trail->capacity, size, 2 * size + bytes, 1);
}

void trail_commit(struct trail *trail, struct worker *worker, const struct event *key)
{
    const uint64_t seed = worker->world->plan.seed;
    size_t at = trail->start;
    while (at < trail->end) {
        const struct event *entry = (const struct event *)(trail->bytes + at);
        if (!event_before(entry, key, seed))
            break;
        trail->committed = entry->time;
        if (UNLIKELY(entry->size)) {
            event_copy(event_list_add(&worker->final_rows, &worker->chunks, event_bytes(entry)),
                       entry);
            at += round_up(entry->size, 8);
        }
        at += sizeof *entry;
    }
    trail->start = at;
    rows_hand_over(worker);
}

void trail_disown(struct trail *trail, struct worker *worker)
{
    while (trail->start < trail->end) {
        const struct event *entry = (const struct event *)(trail->bytes + trail->start);
        worker_discount(worker, entry);
        trail->start += event_bytes(entry);
    }
}
