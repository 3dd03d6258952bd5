/* The undo log: the old value of every byte that an event overwrites in its LP.
 *
 * The instrumented copy of a model calls a hook before each store. The library calls undo_note or
 * undo_keep before each of its own. All do nothing unless this thread's log is on. */
#ifndef MM_UNDO_H
#define MM_UNDO_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#include "mm/machine.h"

struct heap;

struct span {
    uintptr_t start;
    size_t size;
};

static inline bool span_holds(struct span span, const void *address)
{
    return (uintptr_t)address - span.start < span.size;
}

/* An entry is the old bytes, padded to whole words, and then a word with their size and address.
 * So the log reads backwards. */
struct undo {
    bool is_on;
    uint64_t *cursor, *end;
    size_t bulk; /* bytes in large entries, which cost far less than as many in small ones */
    struct span state, segment; /* known to be the LP's; a hint, apart from that */
    struct span random, stack;  /* known to need no entry */

    /* For a store to none of these. It calls undo_keep if the bytes are the LP's after all. */
    void (*stray)(const void *address, size_t size);
    /* Makes room for this many more words, or does not return. */
    void (*grow)(size_t words);
};

/* This model of thread storage costs no call. */
extern _Thread_local struct undo this_undo __attribute__((tls_model("initial-exec")));

enum { UNDO_SIZE_SHIFT = 48 };

void undo_add(const void *address, size_t size);

/* For a constant size. The cursor moves last, since an endless loop may be evicted in here. */
HOT_INLINE void undo_add_small(const void *address, size_t size)
{
    const size_t words = (size + 7) / 8;
    uint64_t *entry = this_undo.cursor;
    if (UNLIKELY((size_t)(this_undo.end - entry) <= words)) {
        undo_add(address, size);
        return;
    }
    memcpy(entry, address, size);
    entry[words] = (uint64_t)size << UNDO_SIZE_SHIFT | (uintptr_t)address;
    atomic_signal_fence(memory_order_release);
    this_undo.cursor = entry + words + 1;
}

/* Before a store to bytes that are known to be the running LP's. */
HOT_INLINE void undo_keep(const void *address, size_t size)
{
    if (LIKELY(!this_undo.is_on))
        return;
    if (__builtin_constant_p(size) && size - 1 < 32)
        undo_add_small(address, size);
    else
        undo_add(address, size);
}

#define UNDO_KEEP(lvalue) undo_keep(&(lvalue), sizeof(__typeof__(lvalue)))
#define UNDO_SET(lvalue, value) (UNDO_KEEP(lvalue), (lvalue) = (value))

/* Before a store to any address. */
HOT_INLINE void undo_note(const void *address, size_t size)
{
    if (LIKELY(!this_undo.is_on) || span_holds(this_undo.stack, address) ||
        span_holds(this_undo.random, address))
        return;
    if (span_holds(this_undo.segment, address) || span_holds(this_undo.state, address))
        undo_keep(address, size);
    else if (size)
        this_undo.stray(address, size);
}

/* Before the top of a heap's segment moves. The heap's list of segments has no fixed address. */
void undo_keep_top(size_t segment, const char *top);

/* Puts back what the entries from `first` to `end` hold, the newest first. */
void undo_apply(const uint64_t *first, const uint64_t *end, struct heap *heap);

#endif
