/* Turns the MODEL of a command line into a model. */
#ifndef CLI_CATALOGUE_H
#define CLI_CATALOGUE_H

#include "engine/module/module.h"

/* A bundled model, or one in a file. It stays open until the program exits, and one name always
 * gives the same. Complains and fails if there is none. An interrupt ends the program. For
 * the main thread. */
enum weft_status catalogue_open(const char *name, const struct module **found);

#endif
