/* Divides cells among clusters by PAM, with the Manhattan distance between their vectors of
 * traffic. */
#ifndef SCHEDULER_BALANCE_CLUSTERS_H
#define SCHEDULER_BALANCE_CLUSTERS_H

#include "scheduler/balance/traffic.h"

size_t clusters_memory(size_t cells);

/* Labels each cell with its nearest medoid, of at most `count`. Loads are not considered. */
void clusters_find(const struct traffic *cells, uint32_t count, uint32_t *labels,
                   struct scratch scratch);

#endif
