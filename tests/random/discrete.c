#include <inttypes.h>
#include <math.h>

#include <criterion/criterion.h>

#include <weft/random.h>

#include "tests/random/fit.h"
#include "tests/support/files.h"

static void count_value(struct histogram *histogram, int64_t value)
{
    if (value < 0 || (uint64_t)value >= histogram->bins)
        cr_assert_fail("the draw %" PRId64 " is out of range", value);
    histogram->seen[value]++;
}

static struct histogram poisson_histogram(double mean)
{
    struct histogram histogram = {.bins = MAX_BINS};
    for (int k = 0; k < MAX_BINS; k++)
        histogram.probability[k] = exp(k * log(mean) - mean - lgamma(k + 1));
    return histogram;
}

Test(random_discrete, poisson_fits_on_both_sides_of_the_change_of_method)
{
    const double means[] = {0.001, 0.7, 9.999, 10, 14.5, 87.3, 1500};
    for (size_t m = 0; m < sizeof means / sizeof *means; m++) {
        struct weft_random random = weft_random_stream(1, m);
        struct histogram histogram = poisson_histogram(means[m]);
        for (int i = 0; i < DRAWS; i++)
            count_value(&histogram, weft_poisson(&random, means[m]));
        expect_fit(&histogram, text_of("mean %g", means[m]));
    }
}

Test(random_discrete, binomial_fits_on_both_sides_of_the_change_of_method)
{
    const struct {
        int trials;
        double p;
    } cases[] = {{1, 0.3},   {19, 0.5},  {20, 0.5},    {21, 0.51},
                 {100, 0.1}, {50, 0.99}, {2000, 0.37}, {2000, 0.9925}};
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        const int n = cases[c].trials;
        const double p = cases[c].p;
        struct histogram histogram = {.bins = (size_t)n + 1};
        for (int k = 0; k <= n; k++)
            histogram.probability[k] = exp(lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1) +
                                           k * log(p) + (n - k) * log1p(-p));
        struct weft_random random = weft_random_stream(2, c);
        for (int i = 0; i < DRAWS; i++)
            count_value(&histogram, weft_binomial(&random, n, p));
        expect_fit(&histogram, text_of("%d trials at %g", n, p));
    }
}

Test(random_discrete, binomial_is_poisson_for_very_many_rare_trials)
{
    const double means[] = {3, 40};
    for (size_t m = 0; m < sizeof means / sizeof *means; m++) {
        struct weft_random random = weft_random_stream(3, m);
        struct histogram histogram = poisson_histogram(means[m]);
        for (int i = 0; i < DRAWS; i++)
            count_value(&histogram, weft_binomial(&random, INT64_MAX, means[m] / 0x1p63));
        expect_fit(&histogram, text_of("mean %g", means[m]));
    }
}

Test(random_discrete, huge_counts_are_normal_and_reach_every_integer)
{
    struct weft_random random = weft_random_stream(4, 0);
    struct histogram poisson = even_histogram(200), binomial = poisson;
    struct histogram last_bits = even_histogram(256);
    for (int i = 0; i < DRAWS; i++) {
        const int64_t events = weft_poisson(&random, 1e18);
        const int64_t heads = weft_binomial(&random, INT64_C(1) << 62, 0.5);
        count_quantile(&poisson, normal_cumulative((double)(events - (int64_t)1e18) / 1e9));
        count_quantile(&binomial, normal_cumulative((double)(heads - (INT64_C(1) << 61)) / 0x1p30));
        last_bits.seen[events % 16 * 16 + heads % 16]++;
    }
    expect_fit(&poisson, "Poisson");
    expect_fit(&binomial, "binomial");
    expect_fit(&last_bits, "the last bits");
}

Test(random_discrete, zipf_fits_for_any_exponent)
{
    const double exponents[] = {0, 0.5, 1 - 1e-15, 1, 1.2, 3, 12};
    const int counts[] = {2, 5, 1024, 1500};
    for (size_t e = 0; e < sizeof exponents / sizeof *exponents; e++) {
        for (size_t c = 0; c < sizeof counts / sizeof *counts; c++) {
            double total = 0;
            for (int k = 1; k <= counts[c]; k++)
                total += pow(k, -exponents[e]);
            struct histogram histogram = {.bins = (size_t)counts[c]};
            for (int k = 1; k <= counts[c]; k++)
                histogram.probability[k - 1] = pow(k, -exponents[e]) / total;
            struct weft_random random = weft_random_stream(5 + e, c);
            for (int i = 0; i < DRAWS / 4; i++)
                count_value(&histogram, weft_zipf(&random, counts[c], exponents[e]) - 1);
            expect_fit(&histogram, text_of("%d ranks, exponent %g", counts[c], exponents[e]));
        }
    }
}

Test(random_discrete, zipf_covers_the_largest_count)
{
    struct weft_random random = weft_random_stream(6, 0);
    struct histogram spread = even_histogram(200), last_bits = even_histogram(16);
    for (int i = 0; i < DRAWS; i++) {
        const int64_t rank = weft_zipf(&random, INT64_MAX, 0.5);
        count_quantile(&spread, sqrt((double)rank / 0x1p63));
        last_bits.seen[rank % 16]++;
    }
    expect_fit(&spread, "the ranks");
    expect_fit(&last_bits, "the last bits");
}

Test(random_discrete, degenerate_parameters_give_their_limits)
{
    struct weft_random random = weft_random_stream(7, 0);
    int wrong = 0;
    for (int i = 0; i < 10000; i++) {
        wrong += weft_poisson(&random, 0) != 0;
        wrong += weft_binomial(&random, 0, 0.5) != 0;
        wrong += weft_binomial(&random, INT64_MAX, 0) != 0;
        wrong += weft_binomial(&random, INT64_MAX, 1) != INT64_MAX;
        wrong += weft_zipf(&random, 1, 0.7) != 1;
        wrong += weft_zipf(&random, INT64_MAX, 1e308) != 1;
    }
    cr_expect_eq(wrong, 0);
}
