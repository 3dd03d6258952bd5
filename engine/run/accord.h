/* The ranks of a run agree on what they are about to simulate. Every rank makes these calls, in the
 * same order and whether or not its run has failed. A run without ranks agrees with itself. */
#ifndef ENGINE_RUN_ACCORD_H
#define ENGINE_RUN_ACCORD_H

#include "engine/kernel/simulate.h"

/* False if any rank's run has failed. All then have, with the lowest one's error. */
bool accord_on_status(struct weft_run *run);

/* Rank 0's answer. */
bool accord_on_choice(const struct weft_run *run, bool choice);

/* As accord_on_status, but they also fail if their builds, plans or input files differ. */
bool accord_on_plan(struct weft_run *run, const struct plan *plan);

#endif
