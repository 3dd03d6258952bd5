/* The ages or the years of a table's rows, in any of the ways they are written: a column for each
 * end, a label such as "15-19" or "110+", or the start alone. */
#ifndef ABM_DEMOGRAPHY_INTERVALS_H
#define ABM_DEMOGRAPHY_INTERVALS_H

#include <weft/input.h>

struct interval {
    double from, to; /* from < to; the end is left out, and may be infinite */
};

struct interval_columns {
    const char *noun; /* "age" or "year" */
    size_t from, to;  /* the table need not have the second */
};

/* Returns one interval for each row. Sets `implied` if every end had to be inferred. */
const struct interval *intervals_read(struct weft_setup *setup, const struct weft_input *input,
                                      const struct interval_columns *columns, bool *implied);

#endif
