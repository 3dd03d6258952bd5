#include "scheduler/event.h"

/* SplitMix64's finaliser. */
static uint64_t mix(uint64_t z)
{
    z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
    return z ^ z >> 31;
}

uint64_t event_rank(const struct event *event, uint64_t seed)
{
    uint64_t time = 0;
    memcpy(&time, &event->time, sizeof time);
    const uint64_t odd = UINT64_C(0x9e3779b97f4a7c15);
    const uint64_t lot = mix(mix(seed * odd + time) + event->sender * odd) >> (64 - LOT_BITS);
    const uint64_t lateness = (uint64_t)(INT16_MAX - event->priority);
    return event_depth(event) << (16 + LOT_BITS) | lateness << LOT_BITS | lot;
}

bool event_wins_tie(const struct event *a, const struct event *b, uint64_t seed)
{
    if (event_depth(a) != event_depth(b))
        return event_depth(a) < event_depth(b);
    if (a->priority != b->priority)
        return a->priority > b->priority;
    if (a->sender == b->sender)
        return a->stamp < b->stamp;
    const uint64_t rank_a = event_rank(a, seed);
    const uint64_t rank_b = event_rank(b, seed);
    return rank_a != rank_b ? rank_a < rank_b : a->sender < b->sender;
}
