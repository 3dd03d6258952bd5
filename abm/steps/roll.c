#include "abm/steps/roll.h"

#include "abm/steps/links.h"
#include "abm/steps/places.h"
#include "abm/steps/turtles.h"

static void check_shape(const struct hand *hand, const struct weft_set *set)
{
    HAND_CHECK(hand, set->area != WEFT_TWO_AREAS_ && set->draws <= 1,
               "a set may have one area and then one weft_n_of; use weft_with to narrow it more");
    HAND_CHECK(hand, set->test_count <= WEFT_MOST_TESTS_,
               "a set has more than %d tests; join some in one function", WEFT_MOST_TESTS_);
    for (uint32_t i = 0; i < set->test_count; i++)
        HAND_CHECK(hand, set->tests[i], "weft_with got NULL for its test");
    HAND_CHECK(hand, set->kind != WEFT_LINKS_ || !set_is_spatial(set),
               "links have no place; narrow them with weft_my_links or weft_with");
    HAND_CHECK(hand, set->kind != WEFT_PATCHES_ || set->area != WEFT_LINKED_,
               "patches have no links");
}

void roll_open(const struct hand *hand, const struct weft_set *set, struct roll *roll)
{
    struct space *space = hand->space;
    check_shape(hand, set);
    roll->has_marks = false;
    roll->count = 0;
    if (set->kind == WEFT_PATCHES_) {
        places_check_patches(hand, "weft_patches");
        roll->stocks[roll->count++] = &space->patches;
    } else if (set->breed == WEFT_ALL) {
        const bool has_links = set->kind == WEFT_LINKS_;
        for (; roll->count < (has_links ? space->link_breed_count : space->herd_count);
             roll->count++)
            roll->stocks[roll->count] =
                has_links ? &space->links[roll->count] : &space->herds[roll->count].stock;
    } else if (set->kind == WEFT_TURTLES_) {
        roll->stocks[roll->count++] = &turtles_herd(hand, set->breed, "weft_turtles")->stock;
    } else {
        links_check_breed(hand, set->breed, "weft_links");
        roll->stocks[roll->count++] = &space->links[set->breed];
    }
}
