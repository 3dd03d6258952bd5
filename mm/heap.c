/* Boundary tags and segregated free lists, in segments that grow geometrically. A block that is
 * freed joins its free neighbours, or lowers the top of its segment. */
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

static const size_t LARGEST = (size_t)1 << 46;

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
};

static size_t size_of(const struct block *block)
{
    return block->tag & ~(size_t)FLAGS;
}

static struct block *block_at(void *base, size_t offset)
{
    return (struct block *)((char *)base + offset);
}

static struct block *block_of(const void *bytes)
{
    return (struct block *)((const char *)bytes - TAG);
}

static size_t block_size(size_t bytes)
{
    return bytes + TAG < SMALLEST ? SMALLEST : round_up(bytes + TAG, 16);
}

static size_t filled(const struct segment *segment)
{
    return (size_t)(segment->top - segment->start) - TAG;
}

static size_t bin_of(size_t size)
{
    if (size <= 128)
        return size / 16 - 2;
    const size_t bin = EXACT_BINS + (size_t)(63 - __builtin_clzl(size)) - 7;
    return bin < BINS ? bin : BINS - 1;
}

static struct segment *segment_of(const struct heap *heap, const void *address)
{
    for (size_t i = heap->ledger.active; i-- > 0;) {
        struct segment *segment = &heap->segments[i];
        if ((uintptr_t)address - (uintptr_t)segment->start - TAG < filled(segment))
            return segment;
    }
    return NULL;
}

static void move_top(struct heap *heap, struct segment *segment, void *top)
{
    heap->ledger.used += (size_t)((char *)top - segment->top);
    segment->top = top;
}

static void enlist(struct heap *heap, struct block *block, size_t size)
{
    struct block **bin = &heap->ledger.bins[bin_of(size)];
    *block = (struct block){size, *bin, NULL};
    if (*bin)
        (*bin)->previous = block;
    *bin = block;
    memcpy((char *)block + size - TAG, &size, TAG);
    block_at(block, size)->tag |= AFTER_FREE;
}

static void delist(struct heap *heap, const struct block *block)
{
    if (block->previous)
        block->previous->next = block->next;
    else
        heap->ledger.bins[bin_of(size_of(block))] = block->next;
    if (block->next)
        block->next->previous = block->previous;
}

/* Takes a free block off its list, for use. A free block is never the last of its segment. */
static size_t claim(struct heap *heap, struct block *block)
{
    delist(heap, block);
    block_at(block, size_of(block))->tag &= ~(size_t)AFTER_FREE;
    return size_of(block);
}

static void release(struct heap *heap, struct block *block)
{
    struct segment *segment = segment_of(heap, block);
    size_t size = size_of(block);
    const struct block *after = block_at(block, size);

    block->tag &= ~(size_t)IN_USE;
    if (block->tag & AFTER_FREE) {
        size_t before = 0;
        memcpy(&before, (char *)block - TAG, TAG);
        block = (struct block *)((char *)block - before);
        delist(heap, block);
        size += before;
    }
    if ((const char *)after == segment->top) {
        move_top(heap, segment, block);
        return;
    }
    if (!(after->tag & IN_USE)) {
        delist(heap, after);
        size += size_of(after);
    }
    enlist(heap, block, size);
}

static void shorten(struct heap *heap, struct block *block, size_t size)
{
    const size_t spare = size_of(block) - size;
    if (spare < SMALLEST)
        return;
    block->tag -= spare;
    block_at(block, size)->tag = spare | IN_USE;
    release(heap, block_at(block, size));
}

static struct block *from_bins(struct heap *heap, size_t size)
{
    for (size_t bin = bin_of(size); bin < BINS; bin++) {
        struct block *block = heap->ledger.bins[bin];
        for (uint32_t tries = 0; block && tries < TRIES; block = block->next, tries++) {
            if (size_of(block) < size)
                continue;
            block->tag = claim(heap, block) | IN_USE;
            shorten(heap, block, size);
            return block;
        }
    }
    return NULL;
}

static void drop_segment(struct arena *arena, const struct segment *segment)
{
    arena_free(arena, segment->start, (size_t)(segment->end - segment->start));
}

static void drop_inactive(struct heap *heap, struct arena *arena)
{
    while (heap->count > heap->ledger.active)
        drop_segment(arena, &heap->segments[--heap->count]);
}

static struct segment *add_segment(struct heap *heap, struct arena *arena, size_t size,
                                   size_t headroom)
{
    const size_t at = heap->ledger.active;
    const size_t least = size + 16;
    if (at == heap->count || (size_t)(heap->segments[at].end - heap->segments[at].start) < least) {
        drop_inactive(heap, arena);
        heap->segments =
            arena_grow(arena, heap->segments, &heap->capacity, at, at + 1, sizeof(struct segment));

        const size_t used = heap->ledger.used;
        const size_t step = used < 4096 ? used + FIRST_SEGMENT : used / 4 + 4096;
        size_t bytes = round_up(least + headroom > step ? least + headroom : step, 16);
        char *start = arena_try(arena, bytes);
        if (!start)
            start = arena_try(arena, bytes = least);
        if (!start)
            return NULL;
        heap->segments[heap->count++] = (struct segment){start, NULL, start + bytes};
    }
    struct segment *segment = &heap->segments[heap->ledger.active++];
    segment->top = segment->start + TAG;
    return segment;
}

static struct block *take(struct heap *heap, struct arena *arena, size_t size, size_t headroom)
{
    struct block *block = from_bins(heap, size);
    if (block)
        return block;

    struct segment *segment = NULL;
    for (size_t i = heap->ledger.active; i-- > 0 && !segment;)
        if ((size_t)(heap->segments[i].end - heap->segments[i].top) >= size)
            segment = &heap->segments[i];
    if (!segment)
        segment = add_segment(heap, arena, size, headroom);
    if (!segment)
        return NULL;
    block = block_at(segment->top, 0);
    block->tag = size | IN_USE;
    move_top(heap, segment, segment->top + size);
    return block;
}

/* All of a block past the bytes asked for is zero, so that growing it needs no record of them. */
static void *zero_from(struct block *block, size_t kept)
{
    memset((char *)block + TAG + kept, 0, size_of(block) - TAG - kept);
    return (char *)block + TAG;
}

void *heap_alloc(struct heap **heap, struct arena *arena, size_t size)
{
    if (size > LARGEST)
        return NULL;
    if (!*heap) {
        *heap = arena_alloc(arena, sizeof **heap);
        **heap = (struct heap){0};
    }
    struct block *block = take(*heap, arena, block_size(size), 0);
    return block ? zero_from(block, 0) : NULL;
}

bool heap_owns(const struct heap *heap, const void *block)
{
    if (!heap || (uintptr_t)block % 16)
        return false;
    const struct block *tagged = block_of(block);
    const struct segment *segment = segment_of(heap, tagged);
    return segment && (tagged->tag & FLAGS & ~(size_t)AFTER_FREE) == IN_USE &&
           size_of(tagged) >= SMALLEST &&
           size_of(tagged) <= (size_t)(segment->top - (const char *)tagged);
}

static bool resize_in_place(struct heap *heap, struct block *block, size_t size)
{
    const size_t old = size_of(block);
    struct segment *segment = segment_of(heap, block);
    struct block *after = block_at(block, old);

    if (size > old && (char *)after == segment->top) {
        if ((size_t)(segment->end - segment->top) < size - old)
            return false;
        block->tag += size - old;
        move_top(heap, segment, (char *)block + size);
    } else if (size > old) {
        if (after->tag & IN_USE || old + size_of(after) < size)
            return false;
        block->tag += claim(heap, after);
    }
    shorten(heap, block, size);
    return true;
}

void *heap_resize(struct heap *heap, struct arena *arena, void *block, size_t size)
{
    if (size > LARGEST)
        return NULL;
    struct block *old = block_of(block);
    const size_t kept = size < size_of(old) - TAG ? size : size_of(old) - TAG;
    if (resize_in_place(heap, old, block_size(size)))
        return zero_from(old, kept);

    struct block *moved = take(heap, arena, block_size(size), size / 2);
    if (!moved)
        return NULL;
    memcpy((char *)moved + TAG, block, kept);
    release(heap, old);
    return zero_from(moved, kept);
}

void heap_free(struct heap *heap, void *block)
{
    release(heap, block_of(block));
}

size_t heap_snapshot_size(const struct heap *heap)
{
    if (!heap)
        return 0;
    return sizeof heap->ledger + heap->ledger.active * sizeof(char *) + heap->ledger.used;
}

void heap_save(const struct heap *heap, void *snapshot)
{
    if (!heap)
        return;
    char *to = mempcpy(snapshot, &heap->ledger, sizeof heap->ledger);
    for (size_t i = 0; i < heap->ledger.active; i++) {
        const struct segment *segment = &heap->segments[i];
        to = mempcpy(to, &segment->top, sizeof segment->top);
        to = mempcpy(to, segment->start + TAG, filled(segment));
    }
}

void heap_restore(struct heap *heap, const void *snapshot, size_t size)
{
    if (!heap)
        return;
    if (size == 0) {
        heap->ledger = (struct ledger){0};
        return;
    }
    memcpy(&heap->ledger, snapshot, sizeof heap->ledger);
    const char *from = (const char *)snapshot + sizeof heap->ledger;
    for (size_t i = 0; i < heap->ledger.active; i++) {
        struct segment *segment = &heap->segments[i];
        memcpy(&segment->top, from, sizeof segment->top);
        from += sizeof segment->top;
        memcpy(segment->start + TAG, from, filled(segment));
        from += filled(segment);
    }
}

/* The newest segment is spared while it is small, or a heap that empties and fills by turns would
 * go to the arena every time. */
static bool is_waste(const struct heap *heap, size_t i)
{
    const struct segment *segment = &heap->segments[i];
    return filled(segment) == 0 &&
           (i + 1 < heap->ledger.active || segment->end - segment->start > 16384);
}

bool heap_can_trim(const struct heap *heap)
{
    if (!heap)
        return false;
    for (size_t i = 0; i < heap->ledger.active; i++)
        if (is_waste(heap, i))
            return true;
    return heap->count > heap->ledger.active;
}

void heap_trim(struct heap *heap, struct arena *arena)
{
    if (!heap)
        return;
    drop_inactive(heap, arena);
    size_t kept = 0;
    for (size_t i = 0; i < heap->ledger.active; i++) {
        if (is_waste(heap, i))
            drop_segment(arena, &heap->segments[i]);
        else
            heap->segments[kept++] = heap->segments[i];
    }
    heap->count = heap->ledger.active = kept;
}
