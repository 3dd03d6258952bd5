/* Migration of whole families: between regions, abroad and from abroad. */
#ifndef ABM_SOCIETY_MOVES_H
#define ABM_SOCIETY_MOVES_H

#include "abm/society/society.h"

/* For an open family whose timer has just run. False if it has nowhere to go. */
bool moves_leave(struct weft_lp *here, struct weft_agent *agent, enum weft_life_event event);

/* In the `init` of a region. */
void moves_await_immigrants(struct weft_lp *here);

#endif
