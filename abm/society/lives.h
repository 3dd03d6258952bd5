/* The competing risks of a family and its members, and the events that befall one person.
 *
 * Each person, and the family as a whole, has the time of its next chance. The family's one timer
 * is for the earliest. */
#ifndef ABM_SOCIETY_LIVES_H
#define ABM_SOCIETY_LIVES_H

#include "abm/society/society.h"

/* Draws the next chance, as is needed whenever a status or the parity has changed. */
void lives_plan(struct weft_lp *here, struct weft_person *person);

/* The same for the family, whenever its region or its relatives have changed. */
void lives_plan_family(struct weft_lp *here, struct weft_family *family);

/* Sets the timer. */
void lives_arm(struct weft_lp *here, struct weft_agent *agent);

#endif
