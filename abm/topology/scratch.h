/* Memory for searches and changes. It comes from the calling worker's arena, or from `setup` if
 * there is no worker, and so it is counted and goes with the run. */
#ifndef ABM_TOPOLOGY_SCRATCH_H
#define ABM_TOPOLOGY_SCRATCH_H

#include "abm/topology/topology.h"
#include "engine/kernel/calls.h"

struct tree;

/* One worker's, for one topology. No result depends on what it holds. */
struct scratch {
    struct tree *trees; /* see trees.c */
    uint32_t sets;
    uint64_t clock;
    uint32_t *queue; /* see radius.c */
    bool *seen;
};

/* Between the two, nothing can leave the callback but a lack of memory. NULL stands for `setup`. */
static inline struct worker *scratch_begin(struct weft_lp *lp)
{
    struct worker *worker = lp ? (struct worker *)lp : guard_current();
    return worker ? call_begin(&worker->handle) : NULL;
}

static inline void scratch_end(struct worker *worker)
{
    if (worker)
        call_end(worker);
}

struct scratch **scratch_slots(struct weft_setup *setup);
struct scratch *scratch_of(struct worker *worker, const struct weft_topology *topology);

/* Zeroed, for the rest of the run. At the limit it does not return. */
void *scratch_alloc(struct worker *worker, const struct weft_topology *topology, size_t size);

#endif
