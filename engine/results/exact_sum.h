/* A sum of doubles with no rounding until it is read, so the order of its terms cannot matter.
 * It is a fixed-point number that spans the whole range of a double. All zeros is zero. */
#ifndef ENGINE_RESULTS_EXACT_SUM_H
#define ENGINE_RESULTS_EXACT_SUM_H

#include <stdint.h>

enum { EXACT_LIMBS = 68 };

struct exact_sum {
    int64_t limbs[EXACT_LIMBS]; /* limb i counts units of 2^(32i - 1074); carries wait in it */
    uint32_t terms;             /* since the carries were last passed on */
    double infinite;            /* the sum of the terms that are infinite or NaN */
};

void exact_add(struct exact_sum *sum, double term);

/* Moves `part` into `sum`, and leaves it zero. */
void exact_merge(struct exact_sum *sum, struct exact_sum *part);

/* Rounded to the nearest double. */
double exact_value(const struct exact_sum *sum);

#endif
