/* Neighbour data. Each region keeps a view: a copy of what each region within its radius has
 * published. After an event, a hash tells whether the region's own bytes have changed, and if so
 * they go to all that see it. Who sees whom follows from the topology's structure, which is
 * fixed. */
#ifndef ABM_AGENTS_VIEWS_H
#define ABM_AGENTS_VIEWS_H

#include "abm/agents/region.h"

/* In `setup`. Sets land->sight, and returns the bytes that each LP needs after its struct region.
 */
size_t views_plan(struct weft_setup *setup, struct land *land);

/* The rest is for a land that has a sight. This one comes before the model's `init`. */
void views_init(struct weft_lp *here);

/* After every LP's `init`: fills the views from the neighbours themselves. */
void views_settle(struct weft_lp *here);

/* After an event. */
void views_publish(struct weft_lp *here);

/* Handles TYPE_VIEW. */
void views_hear(struct weft_lp *here, const struct weft_event *event);

/* For the leader, before views_settle: sends what this rank's regions publish to their watchers on
 * other ranks. */
void views_introduce(struct worker *leader);

#endif
