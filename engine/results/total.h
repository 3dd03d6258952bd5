/* The values of one measure in one sample. The order in which they come cannot matter. For one
 * thread at a time. */
#ifndef ENGINE_RESULTS_TOTAL_H
#define ENGINE_RESULTS_TOTAL_H

#include "engine/results/exact_sum.h"
#include "engine/results/gauge.h"

/* All zeros is empty, once `bins` has room for bin_count. */
struct total {
    struct exact_sum sum;
    struct exact_sum span; /* the time that a mean over time covers */
    uint64_t count;
    double extreme;
    uint64_t *bins;
};

/* For a minimum or a maximum. */
static inline bool is_beyond(const struct weft_combine *combine, double value, double extreme)
{
    return combine->kind == WEFT_COMBINE_MINIMUM ? value < extreme : value > extreme;
}

/* NaN adds nothing. Not for a mean over time. */
void total_add(struct total *total, const struct weft_combine *combine, double value);

void total_merge(struct total *total, const struct weft_combine *combine, struct total *part);
void total_clear(struct total *total, const struct weft_combine *combine);

/* NaN if there is none. Not for a histogram. */
double total_result(const struct total *total, const struct weft_combine *combine);

#endif
