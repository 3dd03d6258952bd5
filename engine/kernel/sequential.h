/* The sequential kernel: one event at a time, in order, with nothing saved. It is the reference
 * for the other kernels, and they hand it every event that cannot be run speculatively. */
#ifndef ENGINE_KERNEL_SEQUENTIAL_H
#define ENGINE_KERNEL_SEQUENTIAL_H

#include "engine/kernel/world.h"

/* Runs at most `most` events before time `bound`, from all workers' queues on all ranks. It ends
 * early on a stop, an interrupt or a failure. For the leader, when no event is speculative or in
 * the mail. */
void sequential_advance(struct world *world, double bound, uint64_t most);

/* Runs the event that speculation could not finish. If it had been evicted and now returns, it was
 * merely long, so later ones get more time. */
void sequential_run_held(struct world *world, double bound);

enum { FIRST_TURN = 1024 }; /* events */

/* For when memory is short: this kernel needs the least. It runs `*events`, and makes that more for
 * the next turn, which bounds the time lost to stretches that only halt. */
void sequential_take_turn(struct world *world, double bound, uint64_t *events);

#endif
