/* What the makers of turtles, and the sets of them, share. For any hand. */
#ifndef ABM_STEPS_TURTLES_H
#define ABM_STEPS_TURTLES_H

#include "abm/steps/hand.h"

/* Fails unless the space has that breed. */
HOT_INLINE struct herd *turtles_herd(const struct hand *hand, int32_t breed, const char *function)
{
    HAND_CHECK(hand, (uint32_t)breed < hand->space->herd_count,
               "%s got the breed %d, but `breeds` has %u; give a position in it, from 0", function,
               breed, hand->space->herd_count);
    return &hand->space->herds[breed];
}

/* Points it in a uniformly random direction. */
void turtles_spin(const struct grid *grid, struct weft_turtle *turtle, struct weft_random *random);

#endif
