/* The sequential kernel: one event at a time, in order, with nothing saved. It is the reference
 * for the other kernels, and they hand it every event that cannot be run speculatively. */
#ifndef ENGINE_KERNEL_SEQUENTIAL_H
#define ENGINE_KERNEL_SEQUENTIAL_H

#include "engine/kernel/world.h"

/* Runs at most `most` events before time `bound`, from all workers' queues. It ends early on a
 * stop, an interrupt or a failure. For the leader, when no event is speculative or in the mail. */
void sequential_advance(struct world *world, double bound, uint64_t most);

#endif
