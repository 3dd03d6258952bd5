/* The space's part in `weft verify`: whose bytes a store is for, and whether the running agent may
 * change them. For the leader. */
#ifndef ABM_STEPS_INSPECT_H
#define ABM_STEPS_INSPECT_H

#include "abm/steps/hand.h"
#include "engine/kernel/inspector.h"

extern const struct inspector STEPS_INSPECTOR;

/* NULL unless the run is audited. Only then may the rest be called. */
struct inspection *inspect_open(struct world *world);

/* Of an agent in borrowed memory. */
void inspect_birth(struct hand *hand, const struct stock *stock, const void *agent);
void inspect_forget_births(struct inspection *inspection);

/* Before and after a herd is sorted. It gets other memory for its drafts, and the old is scribbled
 * on. Otherwise a pointer from before the ask would lead to some turtle again. */
void inspect_renew_drafts(struct hand *hand, struct stock *stock);

#endif
