/* The sequential kernel: one event at a time, in order, with nothing saved. It is the reference
 * for the other kernels, and they hand it every event that cannot be run speculatively. */
#ifndef ENGINE_KERNEL_SEQUENTIAL_H
#define ENGINE_KERNEL_SEQUENTIAL_H

#include "engine/kernel/world.h"

/* Runs at most `most` events before time `bound`, from all workers' queues on all ranks. It ends
 * early on a stop, an interrupt or a failure. For the leader, when no event is speculative or in
 * the mail. */
void sequential_advance(struct world *world, double bound, uint64_t most);

/* How many events this kernel runs when a speculative one next hands over. All zeros to begin. */
struct sequential_turns {
    uint32_t held; /* after a held event */
    uint64_t lean; /* when memory is short */
};

/* Runs the event that held up the stretch from `began` to `halted`, by the clock. Settling for it
 * can cost more than the stretch gained. While it does, this keeps on for longer and longer. */
void sequential_run_held(struct world *world, double bound, struct sequential_turns *turns,
                         double began, double halted);

/* For when memory is short: this kernel needs the least. Each turn is longer than the last, which
 * bounds the time lost to stretches that only halt. */
void sequential_run_lean(struct world *world, double bound, struct sequential_turns *turns);

#endif
