/* How many threads are awake, and the books that deciding it needs. For the leader, between
 * jobs. */
#ifndef ENGINE_KERNEL_AWAKE_H
#define ENGINE_KERNEL_AWAKE_H

#include "engine/kernel/world.h"

/* No more than there are cores for. */
uint32_t world_useful_threads(const struct world *world);

/* For a stepped run, which has one worker however large its crew. */
void world_note_awake(struct world *world, uint32_t threads);

/* For an event run, not on ranks. The workers that leave must have no LPs and no events. */
void world_set_workers(struct world *world, uint32_t workers);

/* Of the threads awake, from the first event to `now` by the clock. */
double world_mean_workers(const struct world *world, double now);

/* By the pace so far, for a run that has reached `time` at `now` by the clock. NaN if it has no
 * known end. */
double world_seconds_left(const struct world *world, double time, double now);

#endif
