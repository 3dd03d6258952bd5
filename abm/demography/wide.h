/* Tables with a row for each year and age, and several values in it, of which some may be missing.
 * The first two of the columns are the year and the age. */
#ifndef ABM_DEMOGRAPHY_WIDE_H
#define ABM_DEMOGRAPHY_WIDE_H

#include <weft/input.h>

#include "abm/demography/records.h"

enum { WIDE_YEAR, WIDE_AGE, WIDE_FIRST_VALUE };

/* A record for each row, with only its years, ages and line. The years of a population are dates;
 * one from before a change of territory is NaN. */
struct records wide_rows(const struct source *source, const struct weft_input *input,
                         enum content content);

/* NaN for a missing value. */
double wide_value(const struct weft_input *input, size_t row, size_t column);

/* Refuses a missing rate below the age of `needed_until`, unless the run does not reach its year.
 * Then that year is left out, with all that are further from the run. */
void wide_settle_missing(struct records *records, double needed_until);

#endif
