/* Moving an agent: it leaves one region, travels by value in an event, and arrives in another. */
#ifndef ABM_AGENTS_TRAVEL_H
#define ABM_AGENTS_TRAVEL_H

#include "abm/agents/region.h"

/* Sends the scene's acting agent off, if it has anywhere to go. */
void travel_depart(struct weft_lp *here);

/* Handles TYPE_ARRIVAL. */
void travel_arrive(struct weft_lp *here, const struct weft_event *event);

/* For an arrival that changes rank. */
void travel_translate(struct event *event, const struct translator *translator);

#endif
