/* Links and ids, as a model uses them. For any hand that has no limited reach. */
#ifndef ABM_STEPS_LINKS_H
#define ABM_STEPS_LINKS_H

#include "abm/steps/hand.h"

HOT_INLINE void links_check_breed(const struct hand *hand, int32_t breed, const char *function)
{
    HAND_CHECK(hand, (uint32_t)breed < hand->space->link_breed_count,
               "%s got the breed %d, but `link_breeds` has %u; give a position in it, from 0",
               function, breed, hand->space->link_breed_count);
}

/* Fills the shelf with the links at the set's centre, or with the turtles at their other ends. */
void links_gather(struct hand *hand, const struct weft_set *set, struct shelf *shelf);

#endif
