/* A counting sort spreads the entries over slots by key, crowded slots are sorted the same way,
 * and one pass of insertion finishes the rest. Equal times are sorted again by rank. */
#include "scheduler/event_sort.h"

#include <stdlib.h>

enum { FEW = 12, MOST_SLOT_BITS = 12 };

struct span {
    uint64_t low, high;
};

struct order {
    uint64_t seed;
    bool by_rank;
};

static void sort_in_place(struct entry *entries, struct entry *spare, size_t count,
                          struct order order);

static void widen(struct span *span, uint64_t key)
{
    span->low = key < span->low ? key : span->low;
    span->high = key > span->high ? key : span->high;
}

static void insertion_sort(struct entry *entries, size_t count, uint64_t seed)
{
    for (size_t i = 1; i < count; i++) {
        const struct entry entry = entries[i];
        if (LIKELY(entries[i - 1].key < entry.key))
            continue;
        size_t at = i;
        for (; at > 0 && entry_before(entry, entries[at - 1], seed); at--)
            entries[at] = entries[at - 1];
        entries[at] = entry;
    }
}

/* Each level takes at least four bits off the keys, which bounds the depth. */
/* NOLINTBEGIN(misc-no-recursion) */

/* Sorts `from`, whose keys differ, into `to`. */
static void sort_across(struct entry *from, struct entry *to, size_t count, struct span span,
                        struct order order)
{
    const int wanted = 65 - __builtin_clzl(count);
    const int slot_bits = wanted < MOST_SLOT_BITS ? wanted : MOST_SLOT_BITS;
    const int key_bits = 64 - __builtin_clzl(span.high - span.low);
    const int shift = key_bits > slot_bits ? key_bits - slot_bits : 0;
    const size_t slots = ((span.high - span.low) >> shift) + 1;

    uint32_t ends[1 << MOST_SLOT_BITS];
    memset(ends, 0, slots * sizeof *ends);
    for (size_t i = 0; i < count; i++)
        ends[(from[i].key - span.low) >> shift]++;
    uint32_t total = 0;
    uint32_t sizes = 0;
    for (size_t slot = 0; slot < slots; slot++) {
        const uint32_t size = ends[slot];
        ends[slot] = total;
        total += size;
        sizes |= size;
    }
    for (size_t i = 0; i < count; i++)
        to[ends[(from[i].key - span.low) >> shift]++] = from[i];

    if (sizes >= 16)
        for (size_t slot = 0, start = 0; slot < slots; start = ends[slot++])
            if (ends[slot] - start > FEW)
                sort_in_place(to + start, from + start, ends[slot] - start, order);
    insertion_sort(to, count, order.seed);
}

static int compare_equal_ranks(const void *left, const void *right)
{
    const struct event *a = ((const struct entry *)left)->event;
    const struct event *b = ((const struct entry *)right)->event;
    if (a->sender != b->sender)
        return a->sender < b->sender ? -1 : 1;
    return (a->stamp > b->stamp) - (a->stamp < b->stamp);
}

static void sort_ties(struct entry *entries, struct entry *spare, size_t count, struct order order)
{
    if (order.by_rank) {
        qsort(entries, count, sizeof *entries, compare_equal_ranks);
        return;
    }
    const uint64_t time_key = entries[0].key;
    for (size_t i = 0; i < count; i++)
        entries[i].key = event_rank(entries[i].event, order.seed);
    sort_in_place(entries, spare, count, (struct order){order.seed, true});
    for (size_t i = 0; i < count; i++)
        entries[i].key = time_key;
}

static void sort_in_place(struct entry *entries, struct entry *spare, size_t count,
                          struct order order)
{
    if (count <= FEW) {
        insertion_sort(entries, count, order.seed);
        return;
    }
    struct span span = {UINT64_MAX, 0};
    for (size_t i = 0; i < count; i++)
        widen(&span, entries[i].key);
    if (span.low == span.high) {
        sort_ties(entries, spare, count, order);
        return;
    }
    memcpy(spare, entries, count * sizeof *entries);
    sort_across(spare, entries, count, span, order);
}

/* NOLINTEND(misc-no-recursion) */

void event_sort(struct event_index *index, struct arena *arena, const struct chunk *chunks,
                size_t count, uint64_t seed)
{
    index->count = count;
    if (count == 0)
        return;
    if (2 * count > index->capacity)
        index->entries =
            arena_grow(arena, index->entries, &index->capacity, 0, 2 * count, sizeof(struct entry));

    struct entry *spare = index->entries + count;
    struct entry *next = count > FEW ? spare : index->entries;
    struct span span = {UINT64_MAX, 0};
    for (const struct chunk *chunk = chunks; chunk; chunk = chunk->next) {
        CHUNK_EACH(event, chunk) {
            *next = entry_of(event, event->time);
            widen(&span, next++->key);
        }
    }

    const struct order order = {seed, false};
    if (count <= FEW) {
        insertion_sort(index->entries, count, seed);
    } else if (span.low < span.high) {
        sort_across(spare, index->entries, count, span, order);
    } else {
        memcpy(index->entries, spare, count * sizeof *spare);
        sort_ties(index->entries, spare, count, order);
    }
}

void event_index_free(struct event_index *index, struct arena *arena)
{
    arena_free(arena, index->entries, index->capacity * sizeof(struct entry));
    *index = (struct event_index){0};
}
