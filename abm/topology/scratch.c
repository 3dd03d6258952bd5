#include "abm/topology/scratch.h"

/* The first slot is that of `setup`. Only its own worker touches each of the others. */
struct scratch **scratch_slots(struct weft_setup *setup)
{
    return weft_setup_alloc(setup, (1 + MAX_WORKERS) * sizeof(struct scratch *));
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
    struct scratch **slot = &topology->scratch[worker ? 1 + worker->index : 0];
    if (!*slot)
        *slot = scratch_alloc(worker, topology, sizeof **slot);
    return *slot;
}
