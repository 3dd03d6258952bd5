/* The names that a shared library needs and offers, read without loading it. For any thread. */
#ifndef ENGINE_MODULE_IMAGE_H
#define ENGINE_MODULE_IMAGE_H

#include <stdint.h>

#include "engine/module/words.h"

/* What WEFT_MODEL puts before the name of its variable. */
#define EXPORT_PREFIX "weft_export_"

struct image {
    struct words imports; /* without those that the linker adds to every library */
    struct words models;  /* the variables of its WEFT_MODELs */
};

/* NULL, or a phrase that says what is wrong with the file. Free both lists either way. */
const char *image_read(const char *path, struct image *image);

/* Adds the functions and variables of a library or a program that hold an address of its own. */
void image_symbols_at(const char *path, uint64_t address, struct words *names);

#endif
