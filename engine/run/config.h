/* A config: {"model": ..., "parameters": {...}, "options": {...}}, every key optional. A run.json
 * is one with further keys, which are passed over. "model_file", or a "model" that is a path, tells
 * the weft command what to load. */
#ifndef ENGINE_RUN_CONFIG_H
#define ENGINE_RUN_CONFIG_H

#include <stdbool.h>

#include <weft/run.h>

#include "engine/run/json_file.h"

/* As json_file_read, but it also refuses JSON that is no config, or one of a later format. */
bool config_read(struct json_file *file, const char *path, struct message *why);

/* Applies the file to the run. On false the run has failed. */
bool config_load(struct weft_run *run, const char *path);

/* Adds the bundled model or the file that the config at `path` is for, if it names one. */
void config_model(const struct json_file *file, const char *path, struct message *name);

/* How much of a config's path is the folder that its relative paths start from, with the slash. 0
 * for NULL, a pipe or a device. */
size_t config_folder_size(const char *path);

#endif
