/* A tournament of the workers' first events, so that the sequential kernel finds the earliest of
 * many queues in logarithmic time. For the leader, between stretches. */
#ifndef ENGINE_KERNEL_FRONTS_H
#define ENGINE_KERNEL_FRONTS_H

#include "engine/kernel/world.h"

struct front {
    const struct event *event; /* NULL if the queue is empty */
    struct worker *owner;
};

struct fronts {
    struct world *world;
    struct front nodes[2 * MAX_WORKERS]; /* node i is the earlier of nodes 2i and 2i + 1 */
};

void fronts_open(struct fronts *fronts, struct world *world);

static inline struct front fronts_earliest(const struct fronts *fronts)
{
    return fronts->nodes[1];
}

/* After the earliest has been popped and run: delivers the leader's held sends, and plays the
 * matches of the queues that have changed. */
void fronts_advance(struct fronts *fronts);

#endif
