/* Where the agents of weft_regions start: in open regions at random, by the seed alone. */
#ifndef ABM_AGENTS_STARTERS_H
#define ABM_AGENTS_STARTERS_H

#include "abm/agents/region.h"

/* In `setup`. Sets land->first_starter and land->starters, and refuses agents that do not fit. */
void starters_place(struct weft_setup *setup, struct land *land);

#endif
