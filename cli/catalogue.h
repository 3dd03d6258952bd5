/* Turns the MODEL of a command line into a model. */
#ifndef CLI_CATALOGUE_H
#define CLI_CATALOGUE_H

#include <weft/model.h>

/* Complains and returns NULL if there is none of that name. */
const struct weft_model *catalogue_find(const char *name);

#endif
