#include "tests/random/fit.h"

#include <math.h>

#include <criterion/criterion.h>

struct histogram even_histogram(size_t bins)
{
    struct histogram histogram = {.bins = bins};
    for (size_t i = 0; i < bins; i++)
        histogram.probability[i] = 1 / (double)bins;
    return histogram;
}

void count_quantile(struct histogram *histogram, double cumulative)
{
    if (!(cumulative >= 0 && cumulative <= 1))
        cr_assert_fail("a draw has the cumulative probability %g", cumulative);
    const size_t bin = (size_t)(cumulative * (double)histogram->bins);
    histogram->seen[bin < histogram->bins ? bin : bin - 1]++;
}

double normal_cumulative(double z)
{
    return erfc(-z * M_SQRT1_2) / 2;
}

void expect_fit(const struct histogram *histogram, const char *what)
{
    double total = 0;
    for (size_t i = 0; i < histogram->bins; i++)
        total += histogram->seen[i];

    /* Neighbouring bins are pooled until each pool, and what remains, expects ten draws. */
    double statistic = 0, freedom = -1, seen = 0, expected = 0, remaining = total;
    for (size_t i = 0; i < histogram->bins; i++) {
        seen += histogram->seen[i];
        expected += histogram->probability[i] * total;
        remaining -= histogram->probability[i] * total;
        if (i + 1 == histogram->bins || (expected >= 10 && remaining >= 10)) {
            statistic += (seen - expected) * (seen - expected) / expected;
            freedom++;
            seen = expected = 0;
        }
    }
    cr_assert(freedom >= 1, "%s: too few bins to test", what);

    /* Wilson and Hilferty: the cube root of chi-squared is nearly normal. */
    const double variance = 2 / (9 * freedom);
    const double z = (cbrt(statistic / freedom) - (1 - variance)) / sqrt(variance);
    cr_expect(z < 4.5, "%s: chi-squared is %g on %g degrees of freedom", what, statistic, freedom);
}
