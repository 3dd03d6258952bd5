/* Boundary tags and segregated free lists, in segments that grow geometrically. A block that is
 * freed joins its free neighbours, or lowers the top of its segment.
 *
 * The undo log gets bytes as they cease to matter, not as they are next overwritten, because a
 * snapshot taken in between may leave them out. */
#include "mm/heap_layout.h"
#include "mm/undo.h"

static const size_t LARGEST = (size_t)1 << 46;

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

static bool is_sound(const struct heap *heap, const struct block *block)
{
    const struct segment *segment = (uintptr_t)block % 16 == TAG ? segment_of(heap, block) : NULL;
    return segment && size_of(block) >= SMALLEST &&
           size_of(block) <= (size_t)(segment->top - (const char *)block);
}

/* For a block that was found through bytes that a guest can reach. It may be NULL. */
static struct block *checked(const struct heap *heap, struct block *block)
{
    if (heap->commons && block && !is_sound(heap, block))
        heap->commons->damaged();
    return block;
}

/* The same for a block whose links are only to be written, which spares waiting for its tag. */
static struct block *checked_place(const struct heap *heap, struct block *block)
{
    if (!heap->commons || !block)
        return block;
    const struct segment *segment = (uintptr_t)block % 16 == TAG ? segment_of(heap, block) : NULL;
    if (!segment || segment->top - (const char *)block < SMALLEST)
        heap->commons->damaged();
    return block;
}

static void move_top(struct heap *heap, struct segment *segment, void *top)
{
    if (UNLIKELY(this_undo.is_on)) {
        UNDO_KEEP(heap->ledger.used);
        undo_keep_top((size_t)(segment - heap->segments), segment->top);
    }
    heap->ledger.used += (size_t)((char *)top - segment->top);
    segment->top = top;
}

static void enlist(struct heap *heap, struct block *block, size_t size)
{
    struct block **bin = &heap->ledger.bins[bin_of(size)];
    checked_place(heap, *bin);
    *block = (struct block){size, *bin, NULL};
    if (*bin)
        UNDO_SET((*bin)->previous, block);
    UNDO_SET(*bin, block);
    memcpy((char *)block + size - TAG, &size, TAG);
    UNDO_KEEP(block_at(block, size)->tag);
    block_at(block, size)->tag |= AFTER_FREE;
}

static void delist(struct heap *heap, const struct block *block)
{
    struct block *previous = checked_place(heap, block->previous);
    struct block *next = checked_place(heap, block->next);
    struct block **link = previous ? &previous->next : &heap->ledger.bins[bin_of(size_of(block))];
    UNDO_KEEP(*block);
    undo_keep((const char *)block + size_of(block) - TAG, TAG);
    UNDO_SET(*link, next);
    if (next)
        UNDO_SET(next->previous, previous);
}

/* Takes a free block off its list, for use. A free block is never the last of its segment. */
static size_t claim(struct heap *heap, struct block *block)
{
    const size_t size = size_of(block);
    delist(heap, block);
    UNDO_KEEP(block_at(block, size)->tag);
    block_at(block, size)->tag &= ~(size_t)AFTER_FREE;
    return size;
}

static void release(struct heap *heap, struct block *block)
{
    struct segment *segment = segment_of(heap, checked(heap, block));
    size_t size = size_of(block);
    struct block *after = block_at(block, size);

    block->tag &= ~(size_t)IN_USE;
    if (block->tag & AFTER_FREE) {
        size_t before = 0;
        memcpy(&before, (char *)block - TAG, TAG);
        if (heap->commons && before > (size_t)((char *)block - segment->start))
            heap->commons->damaged();
        block = checked(heap, (struct block *)((char *)block - before));
        delist(heap, block);
        size += before;
    }
    if ((const char *)after == segment->top) {
        move_top(heap, segment, block);
        return;
    }
    if (!(checked(heap, after)->tag & IN_USE)) {
        size += size_of(after);
        delist(heap, after);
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
            if (size_of(checked(heap, block)) < size)
                continue;
            block->tag = claim(heap, block) | IN_USE;
            shorten(heap, block, size);
            return block;
        }
    }
    return NULL;
}

static struct block *take(struct heap *heap, struct arena *arena, size_t size, size_t headroom)
{
    struct block *block = from_bins(heap, size);
    if (block)
        return block;

    struct segment *segment = NULL;
    for (size_t i = heap->ledger.active; i-- > 0 && !segment;) {
        struct segment *candidate = &heap->segments[i];
        if (filled(candidate) ? (size_t)(candidate->end - candidate->top) >= size
                              : suits(heap, candidate, size))
            segment = candidate;
    }
    if (!segment)
        segment = heap_add_segment(heap, arena, size, headroom);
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
    if (kept < size_of(block) - TAG)
        memset((char *)block + TAG + kept, 0, size_of(block) - TAG - kept);
    return (char *)block + TAG;
}

void *heap_alloc(struct heap *heap, struct arena *arena, size_t size)
{
    if (size > LARGEST)
        return NULL;
    struct block *block = take(heap, arena, block_size(size), 0);
    return block ? zero_from(checked(heap, block), 0) : NULL;
}

bool heap_owns(const struct heap *heap, const void *block)
{
    return heap && is_sound(heap, block_of(block)) &&
           (block_of(block)->tag & FLAGS & ~(size_t)AFTER_FREE) == IN_USE;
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
        if (checked(heap, after)->tag & IN_USE || old + size_of(after) < size)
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
    UNDO_KEEP(old->tag);
    undo_keep((char *)block + kept, size_of(old) - TAG - kept);
    if (resize_in_place(heap, old, block_size(size)))
        return zero_from(checked(heap, old), kept);

    struct block *moved = take(heap, arena, block_size(size), size / 2);
    if (!moved)
        return NULL;
    memcpy((char *)moved + TAG, block, kept);
    undo_keep(block, kept);
    release(heap, old);
    return zero_from(checked(heap, moved), kept);
}

void heap_free(struct heap *heap, void *block)
{
    undo_keep(block_of(block), size_of(block_of(block)));
    release(heap, block_of(block));
}
