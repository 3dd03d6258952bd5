/* Threads as a tree with thread 0 at its root, so that none has to deal with more than a few.
 *
 * To combine one value from each, a thread arrives at its own node. Whoever is the last to arrive
 * at a node folds its children's values into the node's, and then arrives at the parent. So nobody
 * waits, and one thread in the end completes the root. */
#ifndef SCHEDULER_TREE_H
#define SCHEDULER_TREE_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

enum { TREE_FAN = 4 };

static inline uint32_t tree_parent(uint32_t node)
{
    return (node - 1) / TREE_FAN;
}

#define TREE_EACH_CHILD(child, node, threads)   \
    for (uint32_t(child) = (node)*TREE_FAN + 1; \
         (child) <= ((node) + 1) * TREE_FAN && (child) < (threads); (child)++)

/* True for the last to arrive, who sees all that the others wrote before. `arrivals` is the node's,
 * and is 0 before and after. The caller orders one round before the next, and zeroes every node's
 * count after a round that it has abandoned. */
static inline bool tree_arrive(_Atomic uint32_t *arrivals, uint32_t node, uint32_t threads)
{
    const uint32_t later = node * TREE_FAN + 1 < threads ? threads - (node * TREE_FAN + 1) : 0;
    if (later == 0)
        return true;
    if (atomic_fetch_add(arrivals, 1) < (later < TREE_FAN ? later : TREE_FAN))
        return false;
    atomic_store_explicit(arrivals, 0, memory_order_relaxed);
    return true;
}

#endif
