/* How many threads a stepped run keeps awake, in `world->awake`. With --sync auto, it parks them
 * while that makes the steps faster. No result depends on it. For the leader. */
#ifndef ABM_STEPS_PACE_H
#define ABM_STEPS_PACE_H

#include "engine/kernel/world.h"
#include "scheduler/parking.h"

struct pace {
    bool parks;
    struct parking parking;
    double stepped_at; /* by the clock */
    uint64_t jobs;     /* of several threads, since then */
};

/* Before `init`, and after it. */
void pace_open(struct pace *pace, struct world *world);
void pace_start(struct pace *pace, struct world *world, double agents);

void pace_end_step(struct pace *pace, struct world *world, double agents, double time);

#endif
