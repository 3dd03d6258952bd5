/* Jobs, wages, spending and remittances. No cent is made or lost: each has its line in the books.
 *
 * A family is on the secondary list of every workplace that employs a member. All but the first
 * function run in the family's region, and take a family that is open. */
#ifndef ABM_SOCIETY_MONEY_H
#define ABM_SOCIETY_MONEY_H

#include "abm/society/society.h"

/* In the `init` of a workplace. */
void money_open_workplace(struct weft_lp *here);

/* What is left by now. It changes nothing, so the family need not be open. */
int64_t money_savings(const struct weft_lp *here, const struct weft_family *family);

/* Spends what is due up to now, and books it to the region. */
void money_settle(struct weft_lp *here, struct weft_family *family);

/* Finds a workplace for someone who is employed and has none. */
void money_hire(struct weft_lp *here, struct weft_agent *agent, struct weft_person *person);
void money_quit(struct weft_agent *agent, struct weft_person *person);

/* For someone who has gone from one family to another, and may have no workplace. */
void money_move_job(struct weft_agent *from, struct weft_agent *to, uint32_t workplace);

/* What a family with these earners usually has. */
int64_t money_usual_savings(const struct weft_lp *here, const struct weft_family *family);

/* Does nothing if the relatives live in the same region. */
void money_remit(struct weft_lp *here, struct weft_agent *agent);

/* For weft_regions. */
void money_undelivered(struct weft_lp *here, weft_call *call, const void *args);

/* For `setup`: a region stays on one rank with every workplace that its families can have. */
void money_group(struct weft_setup *setup, const struct society *society);

#endif
