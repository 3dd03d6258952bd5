/* A sample of the LPs, each with the neighbourhood that talks to it most: its cell. The counts of
 * one LP are too sparse to compare with another's, but those of a cell are not. */
#ifndef SCHEDULER_BALANCE_CELLS_H
#define SCHEDULER_BALANCE_CELLS_H

#include "scheduler/balance/problem.h"

size_t cells_memory(size_t lps, size_t most, size_t workers);

/* Labels each LP with its cell and returns how many there are, at most `most`. An LP that has no
 * path to a cell gets that number plus a worker, the same for all that it has a path to. */
uint32_t cells_grow(const struct problem *problem, uint32_t most, uint32_t *labels,
                    struct scratch scratch);

#endif
