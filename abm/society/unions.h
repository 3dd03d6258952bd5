/* The marriage market of a region, and the beginning and end of unions. Each takes an open family,
 * and the first two close it unless they return false. */
#ifndef ABM_SOCIETY_UNIONS_H
#define ABM_SOCIETY_UNIONS_H

#include "abm/society/society.h"

/* A cohabitation or a marriage, with her partner if she has one. False if no man is found. */
bool unions_form(struct weft_lp *here, struct weft_agent *agent, struct weft_person *woman,
                 enum weft_life_event event);

void unions_dissolve(struct weft_lp *here, struct weft_agent *agent, struct weft_person *woman);

/* Frees the partner, if any, of someone who dies. */
void unions_bereave(struct weft_lp *here, struct weft_agent *agent, const struct weft_person *dead);

#endif
