/* Local search that lowers the weight of the links between parts. */
#ifndef SCHEDULER_BALANCE_REFINE_H
#define SCHEDULER_BALANCE_REFINE_H

#include "scheduler/balance/traffic.h"

size_t refine_memory(size_t nodes, size_t parts);

/* Moves each node to the part that pulls it most among those that would stay within `capacity`,
 * for a few passes. */
void refine_cut(const struct traffic *traffic, uint32_t *labels, uint32_t parts, double capacity,
                struct scratch scratch);

#endif
