/* Puts events in order without moving them. Linear for most spreads of times, ties included, and
 * O(n log n) at worst. One thread at a time. */
#ifndef SCHEDULER_EVENT_SORT_H
#define SCHEDULER_EVENT_SORT_H

#include "scheduler/event_list.h"

struct entry {
    uint64_t key; /* orders as the event's time does */
    const struct event *event;
};

/* All zeros is empty. */
struct event_index {
    struct entry *entries;
    size_t count, capacity;
};

static inline struct entry entry_of(const struct event *event, double time)
{
    uint64_t bits = 0;
    memcpy(&bits, &time, sizeof bits);
    return (struct entry){bits ^ ((0 - (bits >> 63)) | UINT64_C(1) << 63), event};
}

HOT_INLINE bool entry_before(struct entry a, struct entry b, uint64_t seed)
{
    if (LIKELY(a.key != b.key))
        return a.key < b.key;
    return event_wins_tie(a.event, b.event, seed);
}

/* Fills `index` with the `count` events of `chunks`, in order. */
void event_sort(struct event_index *index, struct arena *arena, const struct chunk *chunks,
                size_t count, uint64_t seed);

void event_index_free(struct event_index *index, struct arena *arena);

#endif
