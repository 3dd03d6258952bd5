/* Items by the memory that they stand for. An item is a struct that begins with a span, and spans
 * do not overlap. For one thread. */
#ifndef ENGINE_VERIFY_SPANS_H
#define ENGINE_VERIFY_SPANS_H

#include "mm/undo.h"

/* Start from `{0}`. */
struct spans {
    void *tree;
    struct span *recent; /* the last that was found, or NULL */
};

/* The order of items, also for qsort and bsearch. Those that overlap are equal. */
int spans_compare(const void *one, const void *other);

/* Adds a copy of the item's `size` bytes, in place of any that it overlaps. False when memory is
 * out. */
bool spans_add(struct spans *spans, const struct span *item, size_t size);

/* The item that holds the address, and any item; or NULL. */
void *spans_around(struct spans *spans, const void *address);
void *spans_any(const struct spans *spans);

/* `item` may be NULL. */
void spans_remove(struct spans *spans, void *item);
void spans_clear(struct spans *spans);

#endif
