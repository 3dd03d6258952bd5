/* Which copy of the model a run uses: the plain one, or the one that reports its stores.
 *
 * One copy serves the whole run, `setup` included. The two have their own static data and function
 * addresses, so a pointer that one had made would lead the other astray. */
#ifndef ENGINE_RUN_COPIES_H
#define ENGINE_RUN_COPIES_H

#include "engine/run/run.h"

/* Whether `setup` could read its files a second time. */
bool copies_inputs_last(const struct weft_run *run);

/* Fails the run if there is no copy that suits --state. */
bool copies_check_state(struct weft_run *run);

/* As plan_make, on the copy that suits the options and the size of the LPs. */
bool copies_make_plan(struct weft_run *run, struct plan *plan);

#endif
