/* An LP's state and the blocks of its heap that are in use, as bytes to compare. For whoever holds
 * the LP, within a callback. */
#ifndef ENGINE_VERIFY_PORTRAIT_H
#define ENGINE_VERIFY_PORTRAIT_H

#include "engine/kernel/world.h"

/* Start from `{0}`. Its memory is the worker's, and goes with the world. */
struct portrait {
    char *bytes;
    size_t size, capacity;
};

/* Of the running LP. Its size is a multiple of 8. */
void portrait_take(struct portrait *portrait, struct worker *worker);

/* Whether the running LP differs from it, and if so where, as in "byte 8 of its state". */
enum { PART_SIZE = 48 };
bool portrait_differs(const struct portrait *portrait, struct portrait *spare,
                      struct worker *worker, char part[PART_SIZE]);

/* Keeps the bytes that a kind of check reads in proportion to the number of callbacks. */
struct ration {
    int64_t credit, wage; /* bytes: in hand, and earned by each callback */
};

#define RATION(wage) ((struct ration){INT64_C(8) << 20, wage})

static inline bool ration_allows(struct ration *ration, size_t bytes)
{
    ration->credit += ration->wage;
    if (ration->credit < 0)
        return false;
    ration->credit -= (int64_t)bytes;
    return true;
}

static inline size_t portrait_cost(const struct worker *worker)
{
    return worker->world->state_bytes + heap_snapshot_size(worker->lp->heap);
}

#endif
