/* The model's parameters in a run. On false the run has failed. */
#ifndef ENGINE_RUN_PARAMETERS_H
#define ENGINE_RUN_PARAMETERS_H

#include <stdbool.h>

#include <weft/run.h>

/* Makes the parameter struct, with the defaults in it. */
bool parameters_create(struct weft_run *run);

/* NULL if the model has no such parameter. */
const struct weft_param *parameters_find(const struct weft_model *model, const char *name);

/* A NULL text restores the default. */
bool parameters_set(struct weft_run *run, const char *name, const char *text);

#endif
