/* Searching the turtles around a place, and keeping those that change in place findable. A search
 * reads the partitions that its area touches, and a change writes those of its two places. */
#ifndef ABM_STEPS_NEAR_H
#define ABM_STEPS_NEAR_H

#include "abm/steps/places.h"

/* Adds the herd's turtles in the area to the shelf, but for `agent`, whose place `centre` is. */
void near_gather(struct hand *hand, struct shelf *shelf, const struct herd *herd,
                 enum weft_set_area_ area, const void *agent, const struct site_of_agent *centre,
                 double radius);

/* Among the turtles within the hand's reach. */
void *near_find(struct hand *hand, uint64_t id);

/* Before a turtle moves or dies. It returns its link in a chain, if it had one, for use again. */
struct guest *near_withdraw(struct hand *hand, struct herd *herd, struct weft_turtle *turtle,
                            const char *function);

/* After it has moved or is born. `guest` may be NULL. */
void near_lodge(struct hand *hand, struct herd *herd, struct weft_turtle *turtle,
                struct guest *guest);

#endif
