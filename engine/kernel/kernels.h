/* The kernels, as the course of a run sees them. For the leader. */
#ifndef ENGINE_KERNEL_KERNELS_H
#define ENGINE_KERNEL_KERNELS_H

#include "engine/kernel/world.h"

struct kernel {
    const char *name;

    /* After `init`. What it returns lasts as long as the world, and is passed to the others. */
    void *(*open)(struct world *world);

    /* Commits events before `bound`: all, or some if it has to halt. Before and after, unless the
     * run has failed or starts again, no event is speculative and none is in the mail. */
    void (*advance)(void *kernel, double bound);

    /* The time of the latest event that it has committed. NULL if it keeps `world.now` there. */
    double (*latest)(const void *kernel);
};

const struct kernel *kernel_of(const struct plan *plan);

#endif
