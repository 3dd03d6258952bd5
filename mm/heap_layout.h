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

/* An empty segment is not for a block far smaller than it, which would keep it from the next large
 * block and from being trimmed. One that was made for the block always suits it, as replay needs.
 */
static inline bool suits(const struct heap *heap, const struct segment *empty, size_t size)
{
    const size_t room = (size_t)(empty->end - empty->start);
    const size_t rounding = heap->commons ? 4 * commons_page(heap->commons) : 16384;
    return room >= size + 16 && room <= 2 * size + heap->ledger.used + rounding;
}

/* Puts an empty segment in use, with room for `size` and if possible `headroom` more, or NULL. */
struct segment *heap_add_segment(struct heap *heap, struct arena *arena, size_t size,
                                 size_t headroom);

#endif
