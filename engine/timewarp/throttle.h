/* Bounded optimism. A worker runs no further than a window past the slowest of the others' clocks,
 * and narrows or widens the window by how its wasted work compares with its waiting. None of this
 * can change a result: a clock is a hint, and may be stale. Each worker has a throttle of its own.
 */
#ifndef ENGINE_TIMEWARP_THROTTLE_H
#define ENGINE_TIMEWARP_THROTTLE_H

#include "engine/kernel/world.h"

struct throttle {
    double window;
    double slowest; /* the least of the other clocks, when last read */
    uint32_t batch; /* events between two looks at the mail */
    uint32_t laggard, next_peer;

    /* The period that the next adjustment is based on. */
    uint64_t processed, undone, replayed, wasted, restores;
    double busy_seconds, checkpoint_seconds, first_time;
    double began; /* by the clock */
    bool was_held_back;

    double reach; /* of the longest recent rollback, in model time */
    double waste; /* smoothed over periods */
};

void throttle_init(struct throttle *throttle);

/* Publishes the time of the worker's next event, and returns the time it may run to, inclusive.
 * Without `window` that is the slowest clock itself. */
double throttle_horizon(struct throttle *throttle, const struct worker *worker, double next,
                        bool window);

/* For mail on its way to `worker`, whose clock would otherwise stay ahead until it has looked. */
void throttle_set_back(const struct world *world, uint32_t worker, double time);

/* Accounts for a batch that took `seconds` and began at model time `time`. It also sets
 * the worker's thrift. */
void throttle_account(struct throttle *throttle, struct worker *worker, double seconds,
                      double time);

static inline void throttle_note_rollback(struct throttle *throttle, double distance)
{
    if (distance > throttle->reach)
        throttle->reach = distance;
}

#endif
