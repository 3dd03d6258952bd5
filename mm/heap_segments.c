/* A heap's segments: taking them, saving and restoring them, and giving them back. */
#include "mm/heap_layout.h"
#include "mm/undo.h"

struct heap *heap_new(struct arena *arena, struct commons *commons, uint32_t owner)
{
    struct heap *heap = arena_alloc(arena, sizeof *heap);
    *heap = (struct heap){.commons = commons, .owner = owner};
    return heap;
}

static char *take_memory(const struct heap *heap, struct arena *arena, size_t *size)
{
    return heap->commons ? commons_take(heap->commons, arena, size, heap->owner)
                         : arena_try(arena, *size);
}

static void drop_segment(const struct heap *heap, struct arena *arena,
                         const struct segment *segment)
{
    const size_t size = (size_t)(segment->end - segment->start);
    if (heap->commons)
        commons_give(heap->commons, arena, segment->start, size);
    else
        arena_free(arena, segment->start, size);
}

static void drop_inactive(struct heap *heap, struct arena *arena)
{
    while (heap->count > heap->ledger.active)
        drop_segment(heap, arena, &heap->segments[--heap->count]);
}

struct segment *heap_add_segment(struct heap *heap, struct arena *arena, size_t size,
                                 size_t headroom)
{
    const size_t at = heap->ledger.active;
    const size_t least = size + 16;
    if (at == heap->count || !suits(heap, &heap->segments[at], size)) {
        drop_inactive(heap, arena);
        heap->segments =
            arena_grow(arena, heap->segments, &heap->capacity, at, at + 1, sizeof(struct segment));

        const size_t used = heap->ledger.used;
        const size_t step = used < 4096 ? used + FIRST_SEGMENT : used / 4 + 4096;
        size_t bytes = round_up(least + headroom > step ? least + headroom : step, 16);
        char *start = take_memory(heap, arena, &bytes);
        if (!start) {
            bytes = least;
            start = take_memory(heap, arena, &bytes);
        }
        if (!start)
            return NULL;
        heap->segments[heap->count++] = (struct segment){start, NULL, start + bytes};
    }
    UNDO_KEEP(heap->ledger.active);
    struct segment *segment = &heap->segments[heap->ledger.active++];
    segment->top = segment->start + TAG;
    return segment;
}

char *heap_segment_around(const struct heap *heap, const void *address, size_t *size)
{
    for (size_t i = heap ? heap->ledger.active : 0; i-- > 0;) {
        const struct segment *segment = &heap->segments[i];
        *size = (size_t)(segment->end - segment->start);
        if ((uintptr_t)address - (uintptr_t)segment->start < *size)
            return segment->start;
    }
    return NULL;
}

bool heap_spans(const struct heap *heap, const void *bytes, size_t size)
{
    size_t room = 0;
    const char *start = heap_segment_around(heap, bytes, &room);
    return start && size <= room - (size_t)((const char *)bytes - start);
}

void *heap_segment(const struct heap *heap, size_t number, size_t *size)
{
    if (!heap || number >= heap->count)
        return NULL;
    *size = (size_t)(heap->segments[number].end - heap->segments[number].start);
    return heap->segments[number].start;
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
            drop_segment(heap, arena, &heap->segments[i]);
        else
            heap->segments[kept++] = heap->segments[i];
    }
    heap->count = heap->ledger.active = kept;
}
