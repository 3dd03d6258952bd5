/* Loads one copy of a model from a shared library. For any thread. */
#ifndef ENGINE_MODULE_LOAD_H
#define ENGINE_MODULE_LOAD_H

#include <weft/model.h>

#include "engine/module/words.h"
#include "engine/run/message.h"

/* Start from `{0}`. */
struct loaded {
    const struct weft_model *model;
    struct words imports;
    void *handle;
};

/* `file` is absolute, and errors call it `name`. On false there is nothing to unload. */
bool load(struct loaded *loaded, const char *file, const char *name, struct message *why);
void unload(struct loaded *loaded);

#endif
