#include "abm/steps/links.h"

#include <inttypes.h>

#include "abm/steps/inspect.h"
#include "abm/steps/near.h"
#include "abm/steps/network.h"
#include "abm/steps/places.h"
#include "abm/steps/shelf.h"

void *weft_connect(int32_t breed, const struct weft_turtle *from, const struct weft_turtle *to)
{
    struct hand *hand = hand_for(__func__);
    const struct space *space = hand->space;
    hand_check_may_change(hand, __func__);
    hand_check_unconfined(hand, "a link");
    links_check_breed(hand, breed, __func__);
    places_check_turtle(hand, from, __func__);
    places_check_turtle(hand, to, __func__);
    HAND_CHECK(hand, from->id != to->id, "weft_connect got turtle %" PRIu64 " for both ends",
               to->id);
    HAND_CHECK(hand, !from->is_dead && !to->is_dead, "weft_connect got a dead turtle");
    const bool is_reversed = !space->declared->link_breeds[breed].is_directed && to->id < from->id;
    const struct weft_turtle *first = is_reversed ? to : from, *second = is_reversed ? from : to;
    const struct weft_link header = {false,         (uint8_t)breed, LINK_MARK, first->node_,
                                     second->node_, first->id,      second->id};
    if (first->node_ && second->node_ && network_has_link(space, &header))
        return NULL;

    const size_t size = space->links[breed].stride;
    struct weft_link *link = hand_is_alone(hand) ? hand_borrow(hand, &hand->notes, size)
                                                 : hand_note(hand, NOTE_LINK, size);
    memset(link, 0, size);
    *link = header;
    if (UNLIKELY(space->inspection))
        inspect_birth(hand, &space->links[breed], link);
    if (!hand_is_alone(hand))
        link->from_node_ = link->to_node_ = 0; /* which marks it as this agent's to change */
    else if (!network_adopt(hand, link))
        weft_fail(&hand->worker->handle,
                  "weft_connect got a pointer from before an ask; keep the turtle's id instead");
    return link;
}

static bool is_link(const struct space *space, const struct weft_link *link)
{
    return link && stock_offset(&space->patches, link) == SIZE_MAX && link->mark_ == LINK_MARK;
}

void weft_disconnect(struct weft_link *link)
{
    struct hand *hand = hand_for(__func__);
    hand_check_may_change(hand, __func__);
    hand_check_unconfined(hand, "a link");
    HAND_CHECK(hand, link, "weft_disconnect got NULL");
    HAND_CHECK(hand, is_link(hand->space, link),
               "weft_disconnect needs a link; a turtle leaves by weft_die");
    links_check_breed(hand, link->breed, __func__);
    if (hand_is_alone(hand)) {
        network_kill_link(hand->space, link);
        return;
    }
    HAND_CHECK(hand, link == hand->self || !link->from_node_,
               "weft_disconnect changes a link in the read phase, where an agent may change only "
               "itself; ask the links, or use weft_ask_atomic");
    link->is_dead = true;
    hand->unsettled_links |= UINT64_C(1) << link->breed;
}

static void *find_anywhere(const struct space *space, uint64_t id)
{
    const uint32_t node = network_find(space->network, id);
    struct weft_turtle *turtle = node ? network_turtle(space, node) : NULL;
    return turtle && !turtle->is_dead ? turtle : NULL;
}

void *weft_other_end(const struct weft_link *link, const struct weft_turtle *turtle)
{
    const struct hand *hand = hand_for(__func__);
    hand_check_unconfined(hand, "a link");
    HAND_CHECK(hand, is_link(hand->space, link) && turtle,
               "weft_other_end needs a link and a turtle");
    HAND_CHECK(hand, link->from == turtle->id || link->to == turtle->id,
               "weft_other_end got turtle %" PRIu64 ", but the link joins %" PRIu64 " and %" PRIu64,
               turtle->id, link->from, link->to);
    const bool is_from = link->from == turtle->id;
    if (link->is_dead || !link->from_node_)
        return find_anywhere(hand->space, is_from ? link->to : link->from);
    return network_turtle(hand->space, is_from ? link->to_node_ : link->from_node_);
}

void *weft_find(uint64_t id)
{
    struct hand *hand = hand_for(__func__);
    HAND_CHECK(hand, hand->space->network, "weft_find needs `finds` in the struct weft_space");
    return hand->is_confined ? near_find(hand, id) : find_anywhere(hand->space, id);
}

static bool goes_that_way(const struct space *space, const struct weft_link *link,
                          const struct weft_set *set, uint64_t id)
{
    if (link->is_dead || (set->link_breed != WEFT_ALL && link->breed != set->link_breed))
        return false;
    return !space->declared->link_breeds[link->breed].is_directed ||
           set->way & (link->from == id ? WEFT_OUT : WEFT_IN);
}

static int by_id(const void *a, const void *b)
{
    const uint64_t first = (*(struct weft_turtle *const *)a)->id;
    const uint64_t second = (*(struct weft_turtle *const *)b)->id;
    return (first > second) - (first < second);
}

/* Two turtles may have links of several breeds, or one each way. */
static size_t drop_repeats(uintptr_t *places, size_t count)
{
    qsort(places, count, sizeof *places, by_id);
    size_t kept = 1;
    for (size_t i = 1; i < count; i++)
        if (places[i] != places[kept - 1])
            places[kept++] = places[i];
    return kept;
}

static bool may_repeat(const struct space *space, const struct weft_set *set)
{
    if (set->link_breed == WEFT_ALL && space->link_breed_count > 1)
        return true;
    const int32_t breed = set->link_breed == WEFT_ALL ? 0 : set->link_breed;
    return set->way == WEFT_BOTH && space->declared->link_breeds[breed].is_directed;
}

void links_gather(struct hand *hand, const struct weft_set *set, struct shelf *shelf)
{
    const struct space *space = hand->space;
    const struct weft_turtle *centre = set->centre;
    const char *function = set->kind == WEFT_LINKS_ ? "weft_my_links" : "weft_linked";
    hand_check_unconfined(hand, "a link");
    links_check_breed(hand, set->link_breed == WEFT_ALL ? 0 : set->link_breed, function);
    places_check_turtle(hand, centre, function);
    HAND_CHECK(hand, set->way >= WEFT_OUT && set->way <= WEFT_BOTH,
               "%s needs WEFT_OUT, WEFT_IN or WEFT_BOTH", function);
    if (!centre->node_ || space->network->nodes[centre->node_].id != centre->id)
        return;
    const struct node *node = &space->network->nodes[centre->node_];
    shelf_reserve(hand, shelf, (size_t)node->tie_count + node->guest_count, false);
    size_t count = 0;
    struct tie_walk walk = network_walk(space, centre->node_);
    for (const struct weft_link *link = NULL; (link = network_next(&walk));) {
        if (!goes_that_way(space, link, set, centre->id))
            continue;
        if (set->kind == WEFT_LINKS_) {
            shelf->places[count++] = (uintptr_t)link;
            continue;
        }
        const uint32_t other = link->from == centre->id ? link->to_node_ : link->from_node_;
        if (set->breed == WEFT_ALL || space->network->nodes[other].breed == (uint32_t)set->breed)
            shelf->places[count++] = (uintptr_t)network_turtle(space, other);
    }
    const bool sifts = set->kind == WEFT_TURTLES_ && count > 1 && may_repeat(space, set);
    shelf->members.count = sifts ? drop_repeats(shelf->places, count) : count;
}
