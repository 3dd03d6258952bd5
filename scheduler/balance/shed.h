/* Evens out the loads of parts, cutting as little traffic as it can. */
#ifndef SCHEDULER_BALANCE_SHED_H
#define SCHEDULER_BALANCE_SHED_H

#include "scheduler/balance/traffic.h"

size_t shed_memory(size_t nodes, size_t parts);

/* The load of each part if all were even, apart from those that one heavier node fills alone. */
double shed_fair_share(const float *loads, uint32_t nodes, uint32_t parts);

/* Brings each part that is above `capacity` down to `goal`, as far as the nodes' sizes allow. */
void shed_load(const struct traffic *traffic, uint32_t *labels, uint32_t parts, double goal,
               double capacity, struct scratch scratch);

#endif
