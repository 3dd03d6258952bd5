/* Pearson's test of fit. Seeds are fixed, so a test that passes once passes always. */
#ifndef TESTS_RANDOM_FIT_H
#define TESTS_RANDOM_FIT_H

#include <stddef.h>

enum { DRAWS = 400000, MAX_BINS = 2048 };

struct histogram {
    size_t bins;
    double seen[MAX_BINS];
    double probability[MAX_BINS];
};

/* `bins` that are equally likely. */
struct histogram even_histogram(size_t bins);

/* Counts a draw by its cumulative probability, in an even histogram. */
void count_quantile(struct histogram *histogram, double cumulative);

double normal_cumulative(double z);

/* Fails if the counts are more than 4.5 standard deviations from the probabilities. */
void expect_fit(const struct histogram *histogram, const char *what);

#endif
