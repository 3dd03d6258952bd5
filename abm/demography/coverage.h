/* Records laid out on the grid of all their borders, where overlaps and gaps show. Each check
 * refuses the file at its first fault, naming the nearest line. */
#ifndef ABM_DEMOGRAPHY_COVERAGE_H
#define ABM_DEMOGRAPHY_COVERAGE_H

#include "abm/demography/limits.h"
#include "abm/demography/records.h"

struct coverage {
    const struct records *records;
    const double *years; /* periods + 1 borders */
    const double *ages;  /* age_groups + 1 borders, from 0 to infinity */
    size_t periods, age_groups;
    const struct record **cells[SEXES]; /* [period * age_groups + group], or NULL */
};

/* The ages that every period must have. */
enum span {
    SPAN_ANY,        /* any, without a gap */
    SPAN_FROM_BIRTH, /* from 0 */
    SPAN_WHOLE_LIFE  /* from 0 to an open group */
};

/* Refuses an overlap, and a grid that is too large. */
struct coverage coverage_lay_out(const struct records *records);

/* Refuses a gap in the years or ages of one sex. */
void coverage_check(const struct coverage *coverage, enum weft_sex sex, enum span span);

#endif
