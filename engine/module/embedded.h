/* The files that compiling a model needs, which tools/embed.sh puts into the library: the public
 * headers, prelude.h and recipe.txt. */
#ifndef ENGINE_MODULE_EMBEDDED_H
#define ENGINE_MODULE_EMBEDDED_H

struct embedded_file {
    const char *path; /* from the project's root */
    const char *text;
};

/* Ends with an entry of zeros. */
extern const struct embedded_file embedded_files[];

#endif
