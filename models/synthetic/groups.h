/* The hidden groups of `synthetic`: regions dealt at random into groups whose sizes differ by at
 * most one. A deal is a pure function of the seed and the time, and needs no table. */
#ifndef MODELS_SYNTHETIC_GROUPS_H
#define MODELS_SYNTHETIC_GROUPS_H

#include <weft/weft.h>

struct groups {
    uint64_t seed;
    uint32_t regions, count; /* at least 1 group, with at least 2 regions in each */
    double drift;            /* time between deals; 0 for a single one */
};

uint32_t group_of(const struct groups *groups, uint32_t region, double time);

/* Another region at random: 95% of the time from the LP's own group, or else from outside it. */
uint32_t groups_choose(const struct groups *groups, struct weft_lp *lp);

#endif
