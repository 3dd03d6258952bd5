/* The bytes of other LPs that a guest may use: those shared with it, and those that the running
 * callback has accessed. To stay small it may allow too much, but never too little. For one
 * thread. */
#ifndef ENGINE_VERIFY_REACH_H
#define ENGINE_VERIFY_REACH_H

#include "engine/sharing/sharing.h"
#include "mm/undo.h"

/* Start from `{0}`. Its memory is the worker's, and goes with the world. */
struct reach {
    uint64_t *grants;
    ARRAY_OF(struct span) accessed; /* empty it for each callback */
};

/* As examiner.reach. */
void reach_add(struct reach *reach, struct worker *worker, const void *bytes, size_t size,
               uint32_t guest);

bool reach_allows(const struct reach *reach, uint32_t guest, const void *address);

#endif
