/* The LPs that a model has declared to belong on one rank. One thread at a time. */
#ifndef ENGINE_BRIDGE_GROUPS_H
#define ENGINE_BRIDGE_GROUPS_H

#include <stdint.h>

/* All zeros leaves each LP on its own, and so are those from `count` on. */
struct lp_groups {
    uint32_t *lower; /* for each LP, a lower one of its group, or itself if there is none */
    uint32_t count;
};

/* It shortens the way for the next time. */
static inline uint32_t groups_lowest(const struct lp_groups *groups, uint32_t id)
{
    while (id < groups->count && groups->lower[id] != id)
        id = groups->lower[id] = groups->lower[groups->lower[id]];
    return id;
}

static inline void groups_join(const struct lp_groups *groups, uint32_t a, uint32_t b)
{
    a = groups_lowest(groups, a);
    b = groups_lowest(groups, b);
    groups->lower[a > b ? a : b] = a > b ? b : a;
}

#endif
