/* Questions about a set: how many, which one, and what values. */
#include "abm/steps/gather.h"
#include "abm/steps/scan.h"
#include "abm/steps/shelf.h"

static bool is_whole(const struct weft_set *set)
{
    return set->area == WEFT_EVERYWHERE_ && !set->test_count && !set->draws;
}

static uint64_t count_alive(const struct hand *hand, const struct roll *roll)
{
    if (UNLIKELY(hand->is_confined)) /* to spare the call */
        hand_check_unconfined(hand, "the members of a set without an area");
    uint64_t count = 0;
    for (uint32_t i = 0; i < roll->count; i++)
        count += roll->stocks[i]->alive;
    return count;
}

uint64_t weft_count_(const struct weft_set *set)
{
    struct hand *hand = hand_for("weft_count");
    struct roll roll;
    roll_open(hand, set, &roll);
    if (is_whole(set))
        return count_alive(hand, &roll);
    if (!set->draws && scan_can_serve(hand, set))
        return scan_totals(hand, set, &roll, NULL).count;
    const uint64_t count = gather(hand, set, &roll)->members.count;
    shelf_pop(hand);
    return count;
}

/* It draws a living agent's stock, and then a place in that until it finds one. */
static void *one_of_all(const struct hand *hand, const struct roll *roll)
{
    struct weft_random *random = hand->worker->handle.random;
    const uint64_t count = count_alive(hand, roll);
    if (count == 0)
        return NULL;
    struct stock *const *stock = roll->stocks;
    size_t index = draw_below(random, count);
    for (; index >= (*stock)->alive; stock++)
        index -= (*stock)->alive;
    const size_t places = (*stock)->count + (*stock)->born_count;
    if (places == (*stock)->alive)
        return stock_member(*stock, index);
    for (;;) {
        void *agent = stock_member(*stock, draw_below(random, places));
        if (!stock_has_lost(*stock, agent))
            return agent;
    }
}

void *weft_one_of_(const struct weft_set *set)
{
    struct hand *hand = hand_for("weft_one_of");
    struct roll roll;
    roll_open(hand, set, &roll);
    if (is_whole(set))
        return one_of_all(hand, &roll);
    const struct shelf *shelf = gather(hand, set, &roll);
    shelf_pop(hand);
    const size_t count = shelf->members.count;
    return count ? shelf_agent(shelf, draw_below(hand->worker->handle.random, count)) : NULL;
}

const void *weft_myself(void)
{
    return hand_for(__func__)->myself;
}

struct weft_totals weft_of(struct weft_set set, weft_reporter *reporter)
{
    struct hand *hand = hand_for(__func__);
    struct roll roll;
    roll_open(hand, &set, &roll);
    HAND_CHECK(hand, reporter, "weft_of got NULL for its reporter");
    if (!set.draws && scan_can_serve(hand, &set))
        return scan_totals(hand, &set, &roll, reporter);

    struct weft_lp *world = &hand->worker->handle;
    const struct shelf *shelf = gather(hand, &set, &roll);
    struct weft_random lots = stream_of(weft_random_bits(world->random), 0);
    struct gleaning gleaning = {0};
    const struct glance glance = hand_begin_glance(hand, &set);
    for (size_t i = 0; i < shelf->members.count; i++) {
        void *agent = shelf_agent(shelf, i);
        hand->subject = agent;
        gleaning_add(&gleaning, reporter(world, agent), agent, weft_random_bits(&lots));
    }
    hand_end_glance(hand, glance);
    shelf_pop(hand);
    return gleaning_totals(&gleaning);
}
