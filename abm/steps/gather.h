/* From a set to the list of its members: its area, then its tests and its draw in their order.
 * For any hand. */
#ifndef ABM_STEPS_GATHER_H
#define ABM_STEPS_GATHER_H

#include "abm/steps/roll.h"

/* The caller pops the shelf. */
struct shelf *gather(struct hand *hand, const struct weft_set *set, const struct roll *roll);

/* Opens the roll and chooses the members in it. For the observer of a settled space. */
void gather_marks(struct hand *hand, const struct weft_set *set, struct roll *roll);

#endif
