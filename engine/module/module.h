/* A model with its twin: the same source, compiled to report its stores. It is linked into the
 * program, or comes from a .c or .so file. One thread uses a module at a time. */
#ifndef ENGINE_MODULE_MODULE_H
#define ENGINE_MODULE_MODULE_H

#include <weft/run.h>

#include "engine/module/load.h"
#include "engine/module/words.h"
#include "engine/run/message.h"

struct module {
    const struct weft_model *model;
    const struct weft_model *twin; /* or NULL */
    const char *twin_fault;        /* why the twin is missing or unsafe to undo, or NULL */
    struct words imports;          /* the functions and data that the model uses and lacks */
    char *path; /* of the file that was opened, and absolute; NULL for what is linked in */

    /* The rest is private. */
    struct loaded plain_copy, twin_copy;
    char *scratch; /* a folder to remove at the end */
    struct message fault;
};

/* A twin that make has built into the program. */
struct linked_twin {
    const struct weft_model *model, *twin;
    const char *imports; /* separated by spaces */
};

/* Ends with an entry of zeros. Only the weft command and the tests have it. */
extern const struct linked_twin linked_twins[];

/* The model needs no entry in `twins`. NULL when memory is out. */
struct module *module_of_linked(const struct linked_twin *twins, const struct weft_model *model);

/* Whether a model's name stands for a file: it has a slash, or ends in .c or .so. */
bool module_is_file(const char *name);

/* Loads a shared library, or a .c file by way of the cache. The compiler prints its own errors and
 * warnings. The program must export the weft_ names. On NULL `why` has the cause and the way out.
 */
struct module *module_open(const char *path, struct message *why);

/* A run of the model that knows its twin and its file. The module must outlive it. NULL when memory
 * is out. */
struct weft_run *module_new_run(const struct module *module);

void module_close(struct module *module);

#endif
