/* The mean of independent values, and its 95% confidence interval by Student's t. The same values
 * in the same order give the same bits. For the main thread. */
#ifndef CLI_SWEEP_STATISTICS_H
#define CLI_SWEEP_STATISTICS_H

#include <stdint.h>

/* Start from `{0}`. */
struct moments {
    uint32_t count;
    long double sum, mean, squares; /* the last two are Welford's */
    double least, greatest;
};

/* NaN is no value. */
void moments_add(struct moments *moments, double value);

/* NaN where there are too few values, or an infinite one. */
struct estimate {
    double mean, deviation, low, high, least, greatest;
};

struct estimate moments_estimate(const struct moments *moments);

#endif
