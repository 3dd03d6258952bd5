/* Secondary lists.
 *
 * Each share has a pass: a small block in the owner's heap that leads to the agent. A holder visits
 * the pass before the agent, so voiding it ends the share at once, though the holder hears only
 * later. The holder then drops it from its list and returns it, and only then is it freed. */
#ifndef ABM_AGENTS_SHARES_H
#define ABM_AGENTS_SHARES_H

#include "abm/agents/region.h"

/* These two are for an agent that has luggage. The second is for when its block has changed. */
void shares_end(struct weft_lp *here, struct resident *resident);
void shares_follow(struct resident *resident);

/* Handle TYPE_GRANT, TYPE_REVOKE and TYPE_RETURN. */
void shares_take(struct weft_lp *here, const struct weft_event *event);
void shares_give_back(struct weft_lp *here, const struct weft_event *event);
void shares_retire(struct weft_lp *here, const struct weft_event *event);

#endif
