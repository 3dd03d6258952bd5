/* An agent's waypoints, to come and past. */
#ifndef ABM_AGENTS_ITINERARY_H
#define ABM_AGENTS_ITINERARY_H

#include "abm/agents/region.h"

/* Takes the first waypoint off. False if there is none. */
bool itinerary_take_next(struct resident *resident, struct weft_waypoint *next);

/* For an agent that has luggage. */
void itinerary_note_arrival(struct weft_lp *here, struct resident *resident, weft_action *action);

#endif
