#include "tests/models/projection_support.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#ifndef __has_feature
#define __has_feature(feature) 0
#endif

uint32_t affordable(uint32_t persons)
{
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__) || \
    __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
    persons /= 16;
#endif
    return persons;
}

double cell_of(const char *csv, const char *key, uint32_t column)
{
    const char *at = strstr(csv, text_of("\n%s,", key));
    cr_assert_not_null(at, "no row for %s", key);
    for (uint32_t i = 0; i < column; i++) {
        at += strcspn(at + 1, ",\n") + 1;
        cr_assert_eq(*at, ',', "the row for %s has no column %u", key, column);
    }
    return at[1] == ',' || at[1] == '\n' ? (double)NAN : strtod(at + 1, NULL);
}

double yearly(const char *csv, int32_t year, uint32_t column)
{
    return cell_of(csv, text_of("%d", year), column);
}

double period_mean(const char *csv, int32_t from, int32_t to, uint32_t column)
{
    double total = 0;
    for (int32_t year = from + 1; year <= to; year++)
        total += yearly(csv, year, column);
    return total / (to - from);
}

void expect_near(const char *what, double value, double expected, double tolerance)
{
    cr_expect(fabs(value - expected) <= tolerance, "%s is %.10g, not %.10g within %g", what, value,
              expected, tolerance);
}
