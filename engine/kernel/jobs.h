/* Running a job on all workers, and ending or waking them within one. A job sees all that the
 * leader wrote before it, and the leader all that the job wrote. */
#ifndef ENGINE_KERNEL_JOBS_H
#define ENGINE_KERNEL_JOBS_H

#include "engine/kernel/world.h"

/* Lowers `failed_lp`. For any thread. */
void world_note_failed_lp(struct world *world, uint32_t id);

/* Runs `job` on every worker. If any is trapped, it blames the one with the lowest LP, as a single
 * worker would have, and returns false. For the leader. */
bool world_each(struct world *world, void (*job)(struct worker *worker), void *data);

/* As world_each, and then all workers' results are folded into the leader's, up a tree. `fold` runs
 * on any thread, and makes no callback. */
bool world_combine(struct world *world, void (*job)(struct worker *worker),
                   void (*fold)(struct worker *into, struct worker *from), void *data);

/* Runs the job of a parallel stretch, whose events have the role `stage`, and returns the halt that
 * ended it. For the leader. */
enum halt world_stretch(struct world *world, enum role stage, void (*job)(struct worker *worker),
                        void *data);

/* Asks the workers to end a parallel stretch. For any thread. */
void world_halt(struct world *world, enum halt why);

/* Wakes the workers that sleep, for news that concerns all. It rings only the top of their tree, so
 * each has to call worker_ring_on when it has seen the news, or has left the job. For any thread.
 */
void world_ring(const struct world *world);
void worker_ring_on(const struct worker *worker);

#endif
