/* Moving LPs between workers. For the leader, when no event is speculative or in the mail. */
#ifndef ENGINE_KERNEL_REBIND_H
#define ENGINE_KERNEL_REBIND_H

#include "engine/kernel/world.h"

/* Gives each LP to its worker, with its pending events and its pages. `owners` goes as
 * world_own_lp. */
void rebind(struct world *world, const uint16_t *owners);

/* A job: takes every event out of the queue and sends it to its LP's worker, which may be this one.
 * Cancelled events and notices are left out. */
void requeue_all(struct worker *worker);

#endif
