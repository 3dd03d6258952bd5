/* The model's `setup` callback, and the weft_setup_ functions that it may call. */
#ifndef ENGINE_RUN_SETUP_H
#define ENGINE_RUN_SETUP_H

#include <stdbool.h>

#include "engine/kernel/simulate.h"

/* Fills in what the model decides: params, lps, state_size, start, until, the censuses, `every`
 * (0 if it has no preference) and memory_taken. It needs memory_limit. On false the run has failed.
 */
bool setup_model(struct weft_run *run, struct plan *plan);

/* For library functions that `setup` calls. This one ends it, for a fault of the model's. */
WEFT_NORETURN void setup_fail(struct weft_setup *setup, const char *fault);

/* The same when the system has run short. */
WEFT_NORETURN void setup_run_short(struct weft_setup *setup, const char *why);

/* See struct listener. */
const struct listener *setup_add_listener(struct weft_setup *setup, void *data,
                                          void (*hear)(struct worker *leader, void *data,
                                                       const void *news));

/* Says that `setup` begins to read this file, for the error if memory then runs short. */
void setup_reads(struct weft_setup *setup, const char *path);

/* Has the kernel call `init` and `handle` in place of the model's own. */
void setup_add_layer(struct weft_setup *setup, const struct layer *layer,
                     void (*init)(struct weft_lp *lp),
                     void (*handle)(struct weft_lp *lp, const struct weft_event *event));

#endif
