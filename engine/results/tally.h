/* One worker's part of the sample being taken. It is the worker's own during a job, and the
 * leader's between jobs. */
#ifndef ENGINE_RESULTS_TALLY_H
#define ENGINE_RESULTS_TALLY_H

#include "engine/results/canvas.h"
#include "engine/results/total.h"

struct tally {
    struct exact_sum *sums; /* one for each cell of the census */
    struct total *totals;   /* one for each measure that is wanted */
    /* The measure whose `value` is running, and its total. */
    const struct gauge *gauge;
    struct total *total;
    struct canvas *canvas; /* NULL unless that is a picture */
};

#endif
