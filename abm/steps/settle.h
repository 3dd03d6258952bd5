/* The end of an ask: births, deaths, moves and links take their places. For the leader. */
#ifndef ABM_STEPS_SETTLE_H
#define ABM_STEPS_SETTLE_H

#include "abm/steps/hand.h"

/* Lists the turtles and links that a job has made. */
void settle_adopt(struct hand *hand, const struct note *notes);

/* Every pointer to an agent is stale afterwards. */
void settle(struct hand *hand);

/* The same, but herds may stay loose. */
void settle_loosely(struct hand *hand);

#endif
