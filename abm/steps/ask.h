/* What the two kinds of ask share. ask_open is for the leader. */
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

/* Of the patch under a slot, and perhaps of its neighbours in x and y. */
HOT_INLINE void ask_prefetch(const struct space *space, const struct herd *herd, size_t slot,
                             bool with_neighbours)
{
    const double x = herd->xs[slot];
    if (isnan(x))
        return;
    const struct cell cell = cell_at(x, herd->ys[slot], herd->zs ? herd->zs[slot] : 0);
    const uintptr_t patch = (uintptr_t)space_patch(space, cell), step = space->patches.stride;
    const uintptr_t row = (uintptr_t)(space->grid.x.size * space->grid.z.size) * step;
    const uintptr_t places[] = {patch,
                                patch - step,
                                patch + step,
                                patch - row - step,
                                patch - row + step,
                                patch + row - step,
                                patch + row + step};
#pragma GCC unroll 7
    for (size_t i = 0; i < 7; i++) {
        /* NOLINTNEXTLINE(performance-no-int-to-ptr): it may lie outside, where no pointer may */
        const void *place = (const void *)places[i];
        if (i == 0 || with_neighbours)
            __builtin_prefetch(place, 0, 2);
    }
}

#endif
