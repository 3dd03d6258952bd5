/* What one thread does in order, across ranks. Between two meetings one rank has the *floor*: it
 * alone makes callbacks, and rank 0 writes its rows as they come. For the leader. */
#ifndef ENGINE_BRIDGE_TURNS_H
#define ENGINE_BRIDGE_TURNS_H

#include "engine/kernel/world.h"

/* As sequential_advance. `run_one` runs the earliest of this rank's events. */
void turns_advance(struct world *world, double bound, uint64_t most,
                   void (*run_one)(struct world *world));

/* Has `call` made for every LP in order of number, each on its own rank, until it returns false. */
void turns_each_lp(struct world *world, bool (*call)(struct worker *leader, uint32_t id));

#endif
