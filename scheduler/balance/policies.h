/* The ways to come to a binding. Each writes a worker for every LP into `labels`. */
#ifndef SCHEDULER_BALANCE_POLICIES_H
#define SCHEDULER_BALANCE_POLICIES_H

#include "scheduler/balance/problem.h"

/* The scratch that any of them takes. */
size_t policies_memory(size_t lps, size_t workers, size_t links);

/* The present binding, with the fewest changes that even out the load. */
void policy_level(const struct problem *problem, uint32_t *labels, struct scratch scratch);

/* The present binding, with stray LPs brought to the workers that they talk to. */
void policy_polish(const struct problem *problem, uint32_t *labels, struct scratch scratch);

/* A cluster for each worker, found afresh. */
void policy_kmedoids(const struct problem *problem, uint32_t *labels, struct scratch scratch);

/* Groups of at most a worker's load, packed by load alone. */
void policy_granulate(const struct problem *problem, uint32_t *labels, struct scratch scratch);

#endif
