/* Partitioning around medoids (Kaufman and Rousseeuw): picks k of n points so that the sum of the
 * distances from each point to its nearest pick is small. */
#ifndef SCHEDULER_BALANCE_PAM_H
#define SCHEDULER_BALANCE_PAM_H

#include <stdint.h>

#include "scheduler/balance/scratch.h"

struct pam {
    const float *distances; /* n by n, symmetric, zero on the diagonal */
    uint32_t n, k;          /* 1 <= k <= n */
    uint32_t *medoids;      /* room for k */
};

size_t pam_memory(uint32_t n);

/* Runs BUILD and then makes the best swap, until none helps or `swaps` are made. A swap takes
 * O(n^2) time whatever k is. Returns the sum of the distances. */
double pam_solve(const struct pam *pam, uint32_t swaps, struct scratch scratch);

#endif
