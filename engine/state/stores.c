#include "engine/state/stores.h"

#include "engine/kernel/calls.h"
#include "engine/sharing/sharing.h"

/* An event that would log more is run by the sequential kernel. */
enum { MOST_WORDS = 8 << 20, FEWEST_WORDS = 512 };

bool stores_keep_own(struct worker *worker, const void *address, size_t size)
{
    const struct sharing *sharing = worker->world->sharing;
    if (sharing) {
        const size_t offset = commons_offset(&sharing->commons, address);
        if (offset >= sharing->commons.size ||
            commons_owner(&sharing->commons, offset) != worker->handle.id)
            return false;
        address = sharing->commons.base + offset;
    }
    size_t room = 0;
    const char *segment = heap_segment_around(worker->lp->heap, address, &room);
    if (!segment)
        return false;
    this_undo.segment = (struct span){(uintptr_t)segment, room};
    undo_add(address, size);
    return true;
}

static void keep_own(const void *address, size_t size)
{
    stores_keep_own(guard_current(), address, size);
}

static void grow(size_t more)
{
    struct worker *worker = guard_current();
    const enum place place = atomic_load_explicit(&worker->place, memory_order_relaxed);
    call_begin(&worker->handle);
    const size_t used = (size_t)(this_undo.cursor - worker->stores);
    if (used + more > MOST_WORDS)
        guard_leave(worker, TRAP_DEFER);
    if (!arena_fits(&worker->arena, 4 * (used + more) * sizeof(uint64_t)))
        guard_leave(worker, TRAP_LIMIT);
    worker->stores =
        arena_grow(&worker->arena, worker->stores, &worker->store_capacity, used,
                   used + more < FEWEST_WORDS ? FEWEST_WORDS : used + more, sizeof(uint64_t));
    this_undo.cursor = worker->stores + used;
    this_undo.end = worker->stores + worker->store_capacity;
    worker_move(worker, place);
}

void stores_attach(struct worker *worker)
{
    this_undo = (struct undo){
        .state.size = worker->world->state_bytes,
        .random.size = sizeof(struct weft_random),
        .stack = {worker->stack_floor, worker->stack_size},
        .stray = keep_own,
        .grow = grow,
    };
}

void stores_undo(struct lp *lp, const struct record *record)
{
    const struct event *note = (const void *)((const char *)record + *stores_place(record));
    undo_apply((const uint64_t *)(note + 1), (const uint64_t *)event_after(note), lp->heap);
}

void stores_drain(struct worker *worker)
{
    if (worker->stores)
        arena_free(&worker->arena, worker->stores, worker->store_capacity * sizeof(uint64_t));
    worker->stores = this_undo.cursor = this_undo.end = NULL;
    worker->store_capacity = 0;
}
