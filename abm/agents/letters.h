/* Calls at a distance: updates of a region, and letters, which are for one agent or two. */
#ifndef ABM_AGENTS_LETTERS_H
#define ABM_AGENTS_LETTERS_H

#include "abm/agents/region.h"

/* Handles TYPE_UPDATE. */
void letters_update(struct weft_lp *here, const struct weft_event *event);

/* Handles TYPE_LETTER and TYPE_FORWARDED. */
void letters_deliver(struct weft_lp *here, const struct weft_event *event);

/* For an update or a letter that changes rank. */
void letters_translate(struct event *event, const struct translator *translator);

#endif
