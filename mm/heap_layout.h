/* What the two halves of the heap share: blocks in heap.c, and segments in heap_segments.c. */
#ifndef MM_HEAP_LAYOUT_H
#define MM_HEAP_LAYOUT_H

#include "mm/commons.h"
#include "mm/heap.h"

enum {
    TAG = sizeof(size_t),
    SMALLEST = 32, /* a tag, two links and a closing size */
    IN_USE = 1,
    AFTER_FREE = 2,
    FLAGS = 15,
    EXACT_BINS = 7, /* 32, 48, ... 128; then one for each power of two */
    BINS = 14,
    TRIES = 8, /* blocks to look at in a bin of mixed sizes */
    FIRST_SEGMENT = 128,
};

struct block {
    size_t tag;                    /* size and flags */
    struct block *next, *previous; /* only while free */
};

struct segment {
    char *start, *top, *end; /* blocks lie from start + TAG to top */
};

/* The part of a heap that a snapshot starts with. */
struct ledger {
    size_t active; /* segments; those past it are left from undone events */
    size_t used;   /* bytes below their tops */
    struct block *bins[BINS];
};

struct heap {
    struct ledger ledger;
    struct segment *segments;
    size_t count, capacity;
    struct commons *commons;
    uint32_t owner;
};

static inline size_t filled(const struct segment *segment)
{
    return (size_t)(segment->top - segment->start) - TAG;
}

/* Puts an empty segment in use, with room for `size` and if possible `headroom` more, or NULL. */
struct segment *heap_add_segment(struct heap *heap, struct arena *arena, size_t size, size_t headroom);

#endif
