/* A deal puts the regions in a row of seats, and a group is a stretch of that row. */
#include "groups.h"

#include <math.h>

enum { ROUNDS = 16 };

static const double INSIDE = 0.95;

struct deal {
    uint64_t keys[ROUNDS];
    uint32_t regions;
};

static struct deal deal_at(const struct groups *groups, double time)
{
    const double number = groups->drift > 0 ? fmin(time / groups->drift, 0x1p63) : 0;
    /* The family of the seed itself has the LPs' streams. */
    struct weft_random random = weft_random_stream(~groups->seed, (uint64_t)number);
    struct deal deal = {.regions = groups->regions};
    for (uint32_t round = 0; round < ROUNDS; round++)
        deal.keys[round] = weft_random_bits(&random);
    return deal;
}

/* A round of the swap-or-not shuffle: seats pair off around a pivot, and a coin that both of a
 * pair can work out says whether they swap. So a round is its own inverse. */
static uint32_t swap(const struct deal *deal, uint32_t round, uint32_t seat)
{
    const uint64_t key = deal->keys[round];
    const uint32_t pivot = (uint32_t)((key >> 32) * deal->regions >> 32);
    const uint32_t partner = pivot - seat + (pivot < seat ? deal->regions : 0);
    const uint64_t pair = (key + (seat > partner ? seat : partner)) * UINT64_C(0x9e3779b97f4a7c15);
    return ((pair ^ pair >> 32) * (key | 1)) >> 63 ? partner : seat;
}

static uint32_t seat_of(const struct deal *deal, uint32_t region)
{
    for (uint32_t round = 0; round < ROUNDS; round++)
        region = swap(deal, round, region);
    return region;
}

static uint32_t region_at(const struct deal *deal, uint32_t seat)
{
    for (uint32_t round = ROUNDS; round-- > 0;)
        seat = swap(deal, round, seat);
    return seat;
}

static uint32_t group_at(const struct groups *groups, uint32_t seat)
{
    return (uint32_t)((uint64_t)seat * groups->count / groups->regions);
}

static uint32_t first_seat(const struct groups *groups, uint32_t group)
{
    return (uint32_t)(((uint64_t)group * groups->regions + groups->count - 1) / groups->count);
}

uint32_t group_of(const struct groups *groups, uint32_t region, double time)
{
    const struct deal deal = deal_at(groups, time);
    return groups->count > 1 ? group_at(groups, seat_of(&deal, region)) : 0;
}

/* Any of `count` but `self`. */
static uint32_t another(struct weft_random *random, uint32_t self, uint32_t count)
{
    const uint32_t other = weft_index(random, count - 1);
    return other + (other >= self);
}

uint32_t groups_choose(const struct groups *groups, struct weft_lp *lp)
{
    if (groups->count == 1)
        return another(lp->random, lp->id, groups->regions);
    const struct deal deal = deal_at(groups, lp->now);
    const uint32_t seat = seat_of(&deal, lp->id);
    const uint32_t group = group_at(groups, seat);
    const uint32_t first = first_seat(groups, group);
    const uint32_t size = first_seat(groups, group + 1) - first;
    if (weft_uniform(lp->random) < INSIDE)
        return region_at(&deal, first + another(lp->random, seat - first, size));
    const uint32_t outside = weft_index(lp->random, groups->regions - size);
    return region_at(&deal, outside < first ? outside : outside + size);
}
