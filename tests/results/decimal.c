/* The writing of numbers, against printf. */
#include "engine/results/decimal.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <criterion/criterion.h>

#include "tests/support/simulation.h"

static void check_real(double value)
{
    char text[NUMBER_SIZE], wanted[NUMBER_SIZE];
    for (int digits = 17; digits >= 15; digits--) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            memcpy(wanted, text, sizeof text);
    }
    const size_t length = format_real(text, value);
    if (length != strlen(text) || strcmp(text, wanted) != 0)
        cr_assert_fail("%a became %s, not %s", value, text, wanted);
}

static void check_around(double value)
{
    for (int side = -1; side <= 1; side += 2) {
        double near = value;
        for (int i = 0; i < 20; i++) {
            check_real(side * near);
            near = nextafter(near, (double)side * INFINITY);
        }
    }
}

Test(decimal, reals_are_written_as_by_printf)
{
    for (int power = -20; power <= 60; power++)
        check_around(ldexp(1, power));
    for (int power = -7; power <= 17; power++)
        check_around(strtod(text_of("1e%d", power), NULL));
    check_around(0);
    check_real(INFINITY);

    struct weft_random random = weft_random_stream(1, 0);
    for (int i = 0; i < 20000 / SLOWDOWN; i++) {
        check_real(ldexp(weft_uniform(&random) - 0.5, (int)weft_integer(&random, -1080, 1020)));
        check_real(ldexp(weft_uniform(&random) - 0.5, (int)weft_integer(&random, -16, 54)));
        /* Few decimal digits, and then few binary ones, which make ties. */
        const double whole = (double)(weft_random_bits(&random) >> weft_integer(&random, 11, 63));
        check_real(whole / pow(10, weft_index(&random, 20)));
        check_real(ldexp(whole, -(int)weft_index(&random, 30)));
    }
}

Test(decimal, integers_are_written_in_full)
{
    static const uint64_t VALUES[] = {0, 7, 10, 1200, UINT64_MAX};
    for (size_t i = 0; i < sizeof VALUES / sizeof *VALUES; i++) {
        char text[NUMBER_SIZE];
        const size_t length = format_integer(text, VALUES[i], true);
        cr_expect_str_eq(text, text_of("-%" PRIu64, VALUES[i]));
        cr_expect_eq(length, strlen(text));
    }
}
