/* Finding an agent by its handle.
 *
 * The region where the handle was first taken is the agent's home, and hears of its every move and
 * of its death. That news is sent as the agent departs and goes ahead of its generation, so home
 * knows the new region before anything can happen there. Agents without a handle cost nothing. */
#ifndef ABM_AGENTS_DIRECTORY_H
#define ABM_AGENTS_DIRECTORY_H

#include "abm/agents/region.h"

/* These two are for an agent that has a handle. `to` is WEFT_NOWHERE if it dies. */
void directory_enter(struct weft_lp *here, const struct resident *resident);
void directory_leave(struct weft_lp *here, const struct resident *resident, uint32_t to);

/* Handles TYPE_MOVED. */
void directory_hear(struct weft_lp *here, const struct weft_event *event);

/* For an agent that is not here: the next region to ask, or WEFT_NOWHERE if it is dead. */
uint32_t directory_trace(const struct weft_lp *here, struct weft_handle handle);

#endif
