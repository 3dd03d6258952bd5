/* The optimistic kernel. Each worker runs its LPs' events in order, without waiting to know that
 * no earlier one will come, and rolls an LP back when one does. For the leader. */
#ifndef ENGINE_TIMEWARP_TIMEWARP_H
#define ENGINE_TIMEWARP_TIMEWARP_H

#include "engine/kernel/world.h"

struct timewarp;

/* It lasts as long as the world. */
struct timewarp *timewarp_new(struct world *world);

/* Commits events before `bound`: all, or some if it has to halt or `seconds` have passed.
 * The clock alone never ends it before one has committed. Before and after, unless the run has
 * failed, no event is speculative and none is in the mail. */
void timewarp_advance_for(struct timewarp *timewarp, double bound, double seconds);

/* Goes on with another number of workers, to which `owners` binds the LPs. Not on ranks. */
void timewarp_change_shift(struct timewarp *timewarp, const uint16_t *owners, uint32_t workers);

/* The time of the latest event that it has committed. */
double timewarp_latest(const struct timewarp *timewarp);

#endif
