/* From a run's parameters and options to the plan that the kernel carries out. */
#ifndef ENGINE_RUN_PLAN_H
#define ENGINE_RUN_PLAN_H

#include <stdbool.h>

#include "engine/kernel/simulate.h"

/* Calls the model's `setup`, works out the defaults and checks the whole. It touches no output
 * file, and leaves the folder and the watcher to the caller. On false the run has failed.
 * `model` is the run's model or its twin. An earlier plan of the run is void after this. */
bool plan_make(struct weft_run *run, const struct weft_model *model, struct plan *plan);

#endif
