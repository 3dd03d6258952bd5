/* Compiles a model's .c file into two shared libraries, the plain copy and the twin, side by side.
 * The compiler's words on the plain copy go to standard error. For any thread. */
#ifndef ENGINE_MODULE_BUILD_H
#define ENGINE_MODULE_BUILD_H

#include "engine/module/files.h"
#include "engine/module/words.h"
#include "engine/run/message.h"

/* What a build leaves in its folder. The fault is a phrase, empty if none is known. The twin may be
 * missing only if there is one. */
#define PLAIN_FILE "plain.so"
#define TWIN_FILE "twin.so"
#define FAULT_FILE "fault"

struct build {
    const char *name;   /* the file as the user gave it */
    struct path source; /* and so that no tool takes it for an option */
    struct words compiler;
    struct words parts; /* the .c files of NAME/; they count if NAME.c includes from there */

    /* What build_run finds out. */
    struct words inputs; /* the sources and all that they include, but for Weft's headers */
    bool knows_inputs;
};

/* Runs no program. */
void build_prepare(struct build *build, const char *name);

/* Adds all that the result depends on, apart from what the inputs hold. */
void build_describe(const struct build *build, struct words *facts);

/* `folder` is empty, and its path absolute. */
bool build_run(struct build *build, const char *folder, struct message *why);

void build_free(struct build *build);

#endif
