/* What the two kinds of ask share. */
#ifndef ABM_STEPS_ASK_H
#define ABM_STEPS_ASK_H

#include "abm/steps/roll.h"

enum {
    LOOK_AHEAD = 12,          /* turns */
    CACHED_PATCHES = 1 << 20, /* bytes; fewer need no prefetching */
};

struct asking {
    struct roll roll;
    weft_command *command;
    uint64_t key; /* of the agents' streams */
};

/* Settles the space, loosely for an ask on one thread, and finds the set's members. Returns the
 * observer's hand. */
struct hand *ask_open(struct asking *asking, struct weft_set set, weft_command *command,
                      bool is_alone, const char *function);

static inline bool ask_prefetches(const struct space *space, const struct stock *stock)
{
    return stock->kind == WEFT_TURTLES_ &&
           space->patches.count * space->patches.stride > CACHED_PATCHES;
}

/* Of the patch under a slot, and of those in the `rows` before and after it. */
HOT_INLINE void ask_prefetch(const struct space *space, const struct herd *herd, size_t slot,
                             int64_t rows)
{
    const double x = herd->xs[slot];
    if (isnan(x))
        return;
    const struct cell cell = cell_at(x, herd->ys[slot], herd->zs ? herd->zs[slot] : 0);
    const int64_t row_bytes =
        space->grid.x.size * space->grid.z.size * (int64_t)space->patches.stride;
    const char *patch = space_patch(space, cell);
    __builtin_prefetch(patch);
    if (rows && cell.y > 0 && cell.y + 1 < space->grid.y.size) {
        __builtin_prefetch(patch - row_bytes);
        __builtin_prefetch(patch + row_bytes);
    }
}

#endif
