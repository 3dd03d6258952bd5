#include <float.h>
#include <math.h>

#include <criterion/criterion.h>

#include <weft/random.h>

#include "engine/results/exact_sum.h"

static double sum_of(const double *terms, size_t count)
{
    struct exact_sum parts[2] = {0};
    for (size_t i = 0; i < count; i++)
        exact_add(&parts[i % 2], terms[i]);
    exact_merge(&parts[0], &parts[1]);
    return exact_value(&parts[0]);
}

#define SUM(...) \
    sum_of((const double[]){__VA_ARGS__}, sizeof((const double[]){__VA_ARGS__}) / sizeof(double))

/* The processor rounds the sum of two correctly, so it is the reference. */
Test(exact_sum, two_terms_round_as_the_processor_does)
{
    struct weft_random random = weft_random_stream(1, 0);
    for (int i = 0; i < 200000; i++) {
        const int exponent = (int)weft_integer(&random, -1090, 950);
        const double a = ldexp(weft_uniform(&random) - 0.5, exponent);
        const double b = ldexp(weft_uniform(&random) - 0.5, exponent + i % 70);
        const double huge = ldexp(weft_uniform(&random), 1000);
        if (SUM(huge, a, b, -huge) != a + b)
            cr_assert_fail("%a + %a", a, b);
    }
}

Test(exact_sum, edges)
{
    cr_assert(SUM(1, 0x1p-53) == 1);
    cr_assert(SUM(1, 0x1p-53, 0x1p-1074) == 1 + DBL_EPSILON);
    cr_assert(SUM(DBL_MAX, DBL_MAX, -DBL_MAX) == DBL_MAX);
    cr_assert(SUM(-DBL_MAX, -DBL_MAX) == -INFINITY);
    cr_assert(SUM(INFINITY, 1) == INFINITY);
    cr_assert(isnan(SUM(INFINITY, -INFINITY)));
    cr_assert(SUM(5, -5) == 0);
    cr_assert(sum_of(NULL, 0) == 0);
}
