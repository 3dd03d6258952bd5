/* A config: {"model": ..., "parameters": {...}, "options": {...}}, every key optional. A run.json
 * is one with further keys, which are passed over. */
#ifndef ENGINE_RUN_CONFIG_H
#define ENGINE_RUN_CONFIG_H

#include <stdbool.h>

#include <weft/run.h>

/* Applies the file to the run. On false the run has failed. */
bool config_load(struct weft_run *run, const char *path);

#endif
