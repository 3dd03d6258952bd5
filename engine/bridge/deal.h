/* Which rank has which LP. It follows from the plan alone, so all ranks agree without a word. An LP
 * never changes its rank. For the leader, or before there is one. */
#ifndef ENGINE_BRIDGE_DEAL_H
#define ENGINE_BRIDGE_DEAL_H

#include "engine/kernel/world.h"

/* Sets `owners`, `own_lps`, `own_count` and `lp_memory`. Every LP has its address in that, but only
 * this rank's have pages. False if there is no room. */
bool deal_to_ranks(struct world *world);
void deal_free(struct world *world);

/* Leaves a warning in the outcome if this rank has no LPs. */
void deal_report(const struct world *world);

/* The place of one of this rank's LPs in `own_lps`. */
uint32_t deal_place_of(const struct world *world, uint32_t id);

/* Fails the callback unless it may share memory with this LP. For any worker. */
void deal_check_guest(struct worker *worker, uint32_t guest);

#endif
