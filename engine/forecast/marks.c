#include "engine/forecast/marks.h"

#include <string.h>

enum { FIRST_CAPACITY = 64 };

struct marked {
    uint64_t serial;
    uint32_t sender;
    bool is_used;
    struct mark mark;
};

static size_t home_of(const struct marks *marks, uint32_t sender, uint64_t serial)
{
    uint64_t hash = (serial ^ (uint64_t)sender << 32) * 0x9E3779B97F4A7C15;
    hash = (hash ^ hash >> 32) * 0x9E3779B97F4A7C15;
    return (hash >> 24) & (marks->capacity - 1);
}

/* Its slot, or the free one where it belongs. */
static struct marked *find(const struct marks *marks, uint32_t sender, uint64_t serial)
{
    for (size_t at = home_of(marks, sender, serial);; at = (at + 1) & (marks->capacity - 1)) {
        struct marked *slot = &marks->slots[at];
        if (!slot->is_used || (slot->serial == serial && slot->sender == sender))
            return slot;
    }
}

static bool grow(struct marks *marks, struct arena *arena)
{
    const struct marks old = *marks;
    const size_t capacity = old.capacity ? 2 * old.capacity : FIRST_CAPACITY;
    struct marked *slots = arena_try(arena, capacity * sizeof *slots);
    if (!slots)
        return false;
    memset(slots, 0, capacity * sizeof *slots);
    *marks = (struct marks){slots, old.count, capacity};
    for (size_t at = 0; at < old.capacity; at++)
        if (old.slots[at].is_used)
            *find(marks, old.slots[at].sender, old.slots[at].serial) = old.slots[at];
    if (old.slots)
        arena_free(arena, old.slots, old.capacity * sizeof *slots);
    return true;
}

bool marks_put(struct marks *marks, struct arena *arena, uint32_t sender, uint64_t serial,
               const struct mark *mark)
{
    if (3 * marks->count >= 2 * marks->capacity && !grow(marks, arena))
        return false;
    *find(marks, sender, serial) = (struct marked){serial, sender, true, *mark};
    marks->count++;
    return true;
}

/* Moves up the entries that a search would no longer reach across the gap. */
static void close_gap(struct marks *marks, size_t gap)
{
    const size_t mask = marks->capacity - 1;
    for (size_t at = (gap + 1) & mask; marks->slots[at].is_used; at = (at + 1) & mask) {
        const size_t home = home_of(marks, marks->slots[at].sender, marks->slots[at].serial);
        if (((at - home) & mask) >= ((at - gap) & mask)) {
            marks->slots[gap] = marks->slots[at];
            gap = at;
        }
    }
    marks->slots[gap].is_used = false;
}

bool marks_take(struct marks *marks, uint32_t sender, uint64_t serial, struct mark *mark)
{
    const struct marked *slot = marks->count ? find(marks, sender, serial) : NULL;
    if (!slot || !slot->is_used)
        return false;
    *mark = slot->mark;
    marks->count--;
    close_gap(marks, (size_t)(slot - marks->slots));
    return true;
}
