/* Ending a run that has gone wrong, with a message that every kernel words alike. */
#ifndef ENGINE_KERNEL_BLAME_H
#define ENGINE_KERNEL_BLAME_H

#include "engine/kernel/world.h"

/* Ends the run with this error, unless it has one. The caller must have the outcome to itself. */
WEFT_PRINTF(3)
void outcome_fail(struct outcome *outcome, enum weft_status status, const char *format, ...);

struct event_name {
    char text[80];
};

/* As in "an event of type 2 from LP 7". */
struct event_name name_event(const struct layer *layer, uint32_t type, uint32_t sender);

/* As in "a measure". Not for the roles of events. */
const char *role_name(enum role role);

/* Fails the run for what `worker` was doing when it was trapped. For the leader. */
void world_blame(struct world *world, const struct worker *worker, enum trap trap);

/* Fails the run for want of memory. `what` goes on "more than the memory limit". For the leader. */
void world_fail_at_limit(const struct world *world, const char *what);

/* Gives up this attempt at the run; see struct again. An interrupted run just ends. For the leader.
 */
void world_start_again(struct world *world, double sequential_from, bool for_stop);

#endif
