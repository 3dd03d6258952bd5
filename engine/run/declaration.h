/* The check of a `struct weft_model`. All later code relies on what it accepts. */
#ifndef ENGINE_RUN_DECLARATION_H
#define ENGINE_RUN_DECLARATION_H

#include <stdbool.h>

#include <weft/run.h>

enum { MAX_NAME_LENGTH = 64 };

/* The loop condition for a model's lists, which may be NULL and end with an entry of zeros. */
#define LISTED(entry) ((entry) && (entry)->name)

/* On false the run has failed. */
bool declaration_check(struct weft_run *run);

/* Whether the name is safe as a file name, a CSV column and a word of a command line. */
bool declaration_name_is_valid(const char *name);

#endif
