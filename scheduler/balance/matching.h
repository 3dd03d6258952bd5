/* Gives each cluster a worker of its own. Both functions relabel the LPs whose label is below the
 * number of workers, and leave the others. */
#ifndef SCHEDULER_BALANCE_MATCHING_H
#define SCHEDULER_BALANCE_MATCHING_H

#include "scheduler/balance/problem.h"

size_t matching_memory(size_t lps, size_t workers, size_t links);

/* So that few LPs move. */
void matching_keep_owners(const struct problem *problem, uint32_t *labels, struct scratch scratch);

/* Exchanges the workers of clusters where that shortens the way of much traffic. LPs without
 * traffic stay. Needs distances. */
void matching_bring_close(const struct problem *problem, uint32_t *labels, struct scratch scratch);

#endif
