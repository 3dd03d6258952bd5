/* The blocks that a callback has taken from libc and not yet freed. For one thread. */
#ifndef ENGINE_VERIFY_LOANS_H
#define ENGINE_VERIFY_LOANS_H

#include <stdbool.h>
#include <stddef.h>

#include "engine/kernel/inspector.h"

struct loan {
    void *block;
    size_t size;
    const char *function; /* that gave it */
    void *caller;
    uint64_t turn;        /* the worker's count of callbacks then */
    struct caption actor; /* as in a finding */
};

/* Start from `{0}`. */
struct loans {
    void *tree;
    struct loan *recent; /* the last that was found, or NULL */
};

/* False when memory is out. */
bool loans_add(struct loans *loans, struct loan loan);

/* The one that holds the address, and any one; or NULL. */
struct loan *loans_around(struct loans *loans, const void *address);
struct loan *loans_any(const struct loans *loans);

/* Forgets it, and leaves its block alone. It may be NULL. */
void loans_remove(struct loans *loans, struct loan *loan);

#endif
