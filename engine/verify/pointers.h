/* Looks for pointers into other LPs. No hook sees a load, so this is the only sign of one that is
 * merely read. It proves nothing, since an LP may hold a pointer that it never follows. For the
 * sequential kernel's thread, within a callback. */
#ifndef ENGINE_VERIFY_POINTERS_H
#define ENGINE_VERIFY_POINTERS_H

#include "engine/verify/finding.h"
#include "engine/verify/portrait.h"
#include "engine/verify/reach.h"

struct holding {
    struct span span; /* first, for spans_compare */
    uint32_t owner;
};

/* Its memory is the worker's, and goes with the world. */
struct pointers {
    ARRAY_OF(struct holding) holdings; /* every heap's segments, as they lately were, in order */
    struct ration listing, reading;
    struct portrait portrait;
};

#define POINTERS ((struct pointers){.listing = RATION(256), .reading = RATION(1024)})

/* The LP whose part of world.lp_memory holds the address, or NO_OWNER. */
uint32_t pointers_state_owner(const struct world *world, const void *address);

/* The same for a heap. Unless the model shares, it asks every LP. */
uint32_t pointers_heap_owner(const struct world *world, const void *address);

/* At the end of an event: searches its payload, and now and then its LP. Whether there was one. */
bool pointers_find(struct pointers *pointers, struct worker *worker, const struct reach *reach,
                   struct finding *finding);

#endif
