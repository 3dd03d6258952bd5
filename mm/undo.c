#include "mm/undo.h"

#include "mm/heap_layout.h"

/* A size of 0 marks the top of the segment whose number stands for the address. */
enum { LARGEST_ENTRY = 1 << 15 };

_Thread_local struct undo this_undo;

static uint64_t *reserve(size_t words)
{
    if ((size_t)(this_undo.end - this_undo.cursor) < words)
        this_undo.grow(words);
    return this_undo.cursor;
}

static void finish(uint64_t *last, uint64_t word)
{
    *last = word;
    atomic_signal_fence(memory_order_release);
    this_undo.cursor = last + 1;
}

__attribute__((noinline)) static void add_in_parts(const void *address, size_t size)
{
    this_undo.bulk += size;
    for (const char *bytes = address; size;) {
        const size_t part = size < LARGEST_ENTRY ? size : LARGEST_ENTRY;
        const size_t words = (part + 7) / 8;
        uint64_t *entry = reserve(words + 1);
        memcpy(entry, bytes, part);
        finish(entry + words, (uint64_t)part << UNDO_SIZE_SHIFT | (uintptr_t)bytes);
        bytes += part;
        size -= part;
    }
}

void undo_add(const void *address, size_t size)
{
    uint64_t *entry = this_undo.cursor;
    if (size % 8 || size - 1 >= 128 || (size_t)(this_undo.end - entry) <= size / 8) {
        add_in_parts(address, size);
        return;
    }
    copy_words(entry, address, size);
    finish(entry + size / 8, (uint64_t)size << UNDO_SIZE_SHIFT | (uintptr_t)address);
}

void undo_keep_top(size_t segment, const char *top)
{
    uint64_t *entry = reserve(2);
    memcpy(entry, &top, sizeof top);
    finish(entry + 1, segment);
}

void undo_apply(const uint64_t *first, const uint64_t *end, struct heap *heap)
{
    while (end > first) {
        const uint64_t word = *--end;
        const size_t size = word >> UNDO_SIZE_SHIFT;
        const uintptr_t place = word - ((uint64_t)size << UNDO_SIZE_SHIFT);
        end -= size ? (size + 7) / 8 : 1;
        if (size)
            memcpy((void *)place, end, size); /* NOLINT(performance-no-int-to-ptr) */
        else
            memcpy(&heap->segments[place].top, end, sizeof(char *));
    }
}
