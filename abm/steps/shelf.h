/* Lists of members. A hand's shelves are a stack, so that loops and tests may nest. */
#ifndef ABM_STEPS_SHELF_H
#define ABM_STEPS_SHELF_H

#include "abm/steps/hand.h"

/* Vector stores may write so many items past the last. */
enum { SHELF_MARGIN = 8 };

/* An empty one, until shelf_pop. */
HOT_INLINE struct shelf *shelf_push(struct hand *hand)
{
    HAND_CHECK(hand, hand->depth < MAX_NESTING, "sets are in use more than %d deep", MAX_NESTING);
    struct shelf *shelf = &hand->shelves[hand->depth++];
    shelf->members.base = shelf->members.count = 0;
    return shelf;
}

HOT_INLINE void shelf_pop(struct hand *hand)
{
    hand->depth--;
}

void shelf_widen(struct hand *hand, struct shelf *shelf, size_t count, bool has_offsets);

/* Makes room for so many in all, and keeps those that it has. In a flat space, dz stays zero. */
HOT_INLINE void shelf_reserve(struct hand *hand, struct shelf *shelf, size_t count,
                              bool has_offsets)
{
    if (UNLIKELY(count + SHELF_MARGIN > (has_offsets ? shelf->offset_capacity : shelf->capacity)))
        shelf_widen(hand, shelf, count + SHELF_MARGIN, has_offsets);
}

HOT_INLINE void shelf_put(struct shelf *shelf, size_t at, const void *agent,
                          struct weft_vector offset)
{
    shelf->places[at] = (uintptr_t)agent;
    shelf->dx[at] = offset.x;
    shelf->dy[at] = offset.y;
    shelf->dz[at] = offset.z;
}

HOT_INLINE void *shelf_agent(const struct shelf *shelf, size_t at)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): see struct weft_members_ */
    return (void *)(shelf->members.base + shelf->members.places[at]);
}

#endif
