/* What the projection's tests share. */
#ifndef TESTS_MODELS_PROJECTION_SUPPORT_H
#define TESTS_MODELS_PROJECTION_SUPPORT_H

#include <stdint.h>

#include "tests/support/command.h"

/* A sample size, cut down where a sanitizer makes runs slow. */
uint32_t affordable(uint32_t persons);

/* The cell in `column`, from 0, of the row of a CSV text that starts with `key` and a comma. NaN if
 * it is empty. */
double cell_of(const char *csv, const char *key, uint32_t column);

double yearly(const char *csv, int32_t year, uint32_t column);

/* The mean over the calendar years from `from` to before `to`, whose rows are at their ends. */
double period_mean(const char *csv, int32_t from, int32_t to, uint32_t column);

void expect_near(const char *what, double value, double expected, double tolerance);

#endif
