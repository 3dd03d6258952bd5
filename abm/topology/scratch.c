#include "abm/topology/scratch.h"

/* Only its own worker touches a slot. A rehearsal of `init` has the same topology as the run that
 * follows, but its one arena is gone by then. So are those of an earlier attempt. */
enum { SETUP_SLOT = MAX_ATTEMPTS * MAX_WORKERS, REHEARSAL_SLOT, SLOTS };

static uint32_t slot_of(const struct worker *worker)
{
    if (!worker)
        return SETUP_SLOT;
    const struct plan *plan = &worker->world->plan;
    return plan->is_probe ? REHEARSAL_SLOT : plan->attempt * MAX_WORKERS + worker->index;
}

struct scratch **scratch_slots(struct weft_setup *setup)
{
    return weft_setup_alloc(setup, SLOTS * sizeof(struct scratch *));
}

void *scratch_alloc(struct worker *worker, const struct weft_topology *topology, size_t size)
{
    if (!worker)
        return weft_setup_alloc(topology->setup, size);
    void *block = arena_try_zeroed(&worker->arena, size);
    if (!block)
        guard_leave(worker, TRAP_LIMIT);
    return block;
}

struct scratch *scratch_of(struct worker *worker, const struct weft_topology *topology)
{
    struct scratch **slot = &topology->scratch[slot_of(worker)];
    if (!*slot)
        *slot = scratch_alloc(worker, topology, sizeof **slot);
    return *slot;
}
