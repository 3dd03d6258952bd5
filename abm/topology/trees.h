/* Trees of shortest paths to one destination. Each worker keeps a few, and grows each only as far
 * as it was asked. What a tree says of a region depends on the topology alone. */
#ifndef ABM_TOPOLOGY_TREES_H
#define ABM_TOPOLOGY_TREES_H

#include "abm/topology/topology.h"

struct way {
    double cost;
    uint32_t hops;
    uint32_t next; /* WEFT_NOWHERE if there is no path */
};

#define NO_WAY ((struct way){INFINITY, 0, WEFT_NOWHERE})

/* For two regions that are not blocked. */
struct way trees_find(struct weft_lp *lp, const struct weft_topology *topology, uint32_t from,
                      uint32_t to);

#endif
