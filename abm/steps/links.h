#ifndef ABM_STEPS_LINKS_H
#define ABM_STEPS_LINKS_H

#include "abm/steps/hand.h"

/* Fills the shelf with the links at the set's centre, or with the turtles at their other ends. */
void links_gather(struct hand *hand, const struct weft_set *set, struct shelf *shelf);

#endif
