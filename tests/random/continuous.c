#include <math.h>

#include <criterion/criterion.h>

#include <weft/random.h>

#include "tests/random/fit.h"
#include "tests/support/files.h"

/* Enough for thousands of draws in the ziggurats' tails. */
enum { MANY_DRAWS = 10 * DRAWS };

/* Bins of equal width, unlike bins of equal probability, look far into a tail. */
static struct histogram tail_histogram(double width, double (*beyond)(double))
{
    struct histogram histogram = {.bins = 200};
    for (size_t i = 0; i < histogram.bins; i++)
        histogram.probability[i] = beyond((double)i * width) - beyond((double)(i + 1) * width);
    return histogram;
}

static double exponential_beyond(double x)
{
    return exp(-x);
}

static double normal_beyond(double x)
{
    return 2 * normal_cumulative(-x);
}

Test(random_continuous, exponential_fits_in_the_body_and_the_tail)
{
    struct weft_random random = weft_random_stream(1, 0);
    struct histogram body = even_histogram(1000), tail = tail_histogram(0.5, exponential_beyond);
    for (int i = 0; i < MANY_DRAWS; i++) {
        const double x = weft_exponential(&random, 2.5) / 2.5;
        count_quantile(&body, -expm1(-x));
        tail.seen[(size_t)(x / 0.5)]++;
    }
    expect_fit(&body, "body");
    expect_fit(&tail, "tail");
}

Test(random_continuous, normal_fits_in_the_body_and_the_tail)
{
    struct weft_random random = weft_random_stream(2, 0);
    struct histogram body = even_histogram(1000), tail = tail_histogram(0.2, normal_beyond);
    for (int i = 0; i < MANY_DRAWS; i++) {
        const double z = (weft_normal(&random, -7, 3) + 7) / 3;
        count_quantile(&body, normal_cumulative(z));
        tail.seen[(size_t)(fabs(z) / 0.2)]++;
    }
    expect_fit(&body, "body");
    expect_fit(&tail, "tail");
}

/* The regularised incomplete gamma function, by its power series. */
static double gamma_cumulative(double shape, double x)
{
    double sum = 1, term = 1;
    for (int n = 1; term > sum * 1e-12; n++) {
        term *= x / (shape + n);
        sum += term;
    }
    return fmin(1, sum * exp(shape * log(x) - x - lgamma(shape + 1)));
}

Test(random_continuous, gamma_fits_for_small_and_ordinary_shapes)
{
    const double shapes[] = {0.01, 0.5, 0.999, 1, 2.5, 100};
    for (size_t s = 0; s < sizeof shapes / sizeof *shapes; s++) {
        struct weft_random random = weft_random_stream(3, s);
        struct histogram histogram = even_histogram(100);
        for (int i = 0; i < DRAWS; i++)
            count_quantile(&histogram,
                           gamma_cumulative(shapes[s], weft_gamma(&random, shapes[s], 4) / 4));
        expect_fit(&histogram, text_of("shape %g", shapes[s]));
    }
}

Test(random_continuous, gamma_is_normal_for_huge_shapes)
{
    const double shapes[] = {1e9, 1e20};
    for (size_t s = 0; s < sizeof shapes / sizeof *shapes; s++) {
        struct weft_random random = weft_random_stream(4, s);
        struct histogram histogram = even_histogram(100);
        for (int i = 0; i < DRAWS; i++) {
            const double x = weft_gamma(&random, shapes[s], 1);
            count_quantile(&histogram, normal_cumulative((x - shapes[s]) / sqrt(shapes[s])));
        }
        expect_fit(&histogram, text_of("shape %g", shapes[s]));
    }
}

Test(random_continuous, degenerate_parameters_give_their_limits)
{
    struct weft_random random = weft_random_stream(5, 0);
    int wrong = 0;
    for (int i = 0; i < 10000; i++) {
        wrong += weft_exponential(&random, 0) != 0;
        wrong += weft_exponential(&random, INFINITY) != INFINITY;
        wrong += weft_normal(&random, 3, 0) != 3;
        wrong += weft_gamma(&random, 2, 0) != 0;
        wrong += weft_gamma(&random, 1e-300, 1) != 0;
        wrong += weft_gamma(&random, 1e300, 1) != 1e300;
    }
    cr_expect_eq(wrong, 0);
}
