/* Results: tables, measures and censuses.
 *
 * A table gets rows from any callback, in the order of the events that wrote them. Measures and
 * censuses are sampled at exact model times: a sample at time t sees all events before t and none
 * at t. Their callbacks read state and must not change it. They may draw from `lp->random`, which
 * is then a stream of their own, so that looking changes nothing else.
 *
 * Sums over LPs are exact and rounded once, so they do not depend on the order of the terms. */
#ifndef WEFT_RESULTS_H
#define WEFT_RESULTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <weft/api.h>
#include <weft/lp.h>

/* Written as NAME.csv. A model refers to a table by its position in the model's list. */
struct weft_table {
    const char *name;
    const char *columns; /* the header, as in "time,shop,sales" */
    const char *help;
};

/* WEFT_ROW(lp, SALES, lp->now, lp->id, "apples") writes a row of up to 16 integers, reals and
 * strings. Reals read back exactly; NaN and NULL leave the cell empty. A string that a spreadsheet
 * would run as a formula gets an apostrophe in front. */
#define WEFT_ROW(lp, table, ...)                                                    \
    do {                                                                            \
        const struct weft_cell weft_cells_[] = {WEFT_CELLS_(__VA_ARGS__)};          \
        weft_row(lp, table, weft_cells_, sizeof weft_cells_ / sizeof *weft_cells_); \
    } while (0)

enum weft_combine_kind {
    WEFT_COMBINE_SUM,
    WEFT_COMBINE_COUNT,
    WEFT_COMBINE_MEAN,
    WEFT_COMBINE_MINIMUM,
    WEFT_COMBINE_MAXIMUM,
    WEFT_COMBINE_TIME_MEAN,
    WEFT_COMBINE_HISTOGRAM,
    WEFT_COMBINE_MAP,
    WEFT_COMBINE_PICTURE
};

enum { WEFT_MAX_BINS = 10000 };

/* What a measure makes of its values, those of all LPs together. Initialise it with one of the
 * macros below. NaN is no value. Without any, a sum or a count is 0 and other cells are empty. */
struct weft_combine {
    enum weft_combine_kind kind;
    uint32_t bins;
    double low, high;
    const char *categories;
};

/* clang-format off */
#define WEFT_SUM     {WEFT_COMBINE_SUM, 0, 0, 0, NULL}
#define WEFT_COUNT   {WEFT_COMBINE_COUNT, 0, 0, 0, NULL}
#define WEFT_MEAN    {WEFT_COMBINE_MEAN, 0, 0, 0, NULL}
#define WEFT_MINIMUM {WEFT_COMBINE_MINIMUM, 0, 0, 0, NULL}
#define WEFT_MAXIMUM {WEFT_COMBINE_MAXIMUM, 0, 0, 0, NULL}

/* For a measure that events feed. Each value is a level, which holds until the LP's next value or
 * the sample. The result is the area under all LPs' levels, divided by the sum of the times since
 * each LP's first value. It is empty while that sum is 0. */
#define WEFT_TIME_MEAN {WEFT_COMBINE_TIME_MEAN, 0, 0, 0, NULL}

/* Counts in equal bins from `low` to `high`, and in one more on either side. A bin includes its
 * lower edge. They go to NAME.csv as time,from,to,count, and not to measures.csv. */
#define WEFT_HISTOGRAM(low, high, bins) {WEFT_COMBINE_HISTOGRAM, bins, low, high, NULL}

/* For a measure with a `value` function. The LPs' values are kept apart, for the report to draw.
 * Those that changed go to NAME.csv as time,lp,value. A large or long run has them for only some
 * LPs and samples, unless it asks for `--full-maps`. In WEFT_MAP_OF("empty|grass|sheep") a value
 * is a position in that list, from 0. */
#define WEFT_MAP           {WEFT_COMBINE_MAP, 0, 0, 0, NULL}
#define WEFT_MAP_OF(names) {WEFT_COMBINE_MAP, 0, 0, 0, names}

/* What a stepped model has in place of a map. Its `value` function calls weft_paint, and returns 0.
 * The frames go to NAME/000000.png and so on, and NAME.csv lists them as time,file,hash. A long run
 * has them for only some samples, unless it asks for `--full-maps`. */
#define WEFT_PICTURE {WEFT_COMBINE_PICTURE, 0, 0, 0, NULL}
/* clang-format on */

/* A column of measures.csv, sampled at the start, at every `--every` and at the end. One that the
 * run does not ask for is never computed, and takes no memory.
 *
 * With a `value` function, it is about the moment of the sample, at which each LP gives its value.
 * Without one, events feed it by WEFT_OBSERVE, and it covers all values since the start. */
struct weft_measure {
    const char *name;
    double (*value)(struct weft_lp *lp); /* NaN leaves this LP out */
    struct weft_combine combine;
    const char *help;
    bool optional; /* computed only when `--measure` names it */
};

/* WEFT_OBSERVE(lp, WAIT, lp->now - arrived) gives a value to the measure at that position in the
 * model's list. It belongs in `init` and in events. A measure with a `value` function may use it
 * there instead, for itself, to give several values for one LP.
 *
 * The expression is evaluated only if the measure is wanted, so it must change nothing, send
 * nothing and write nothing. It may draw from `lp->random`, which is then the measure's own. */
#define WEFT_OBSERVE(lp, measure, ...)                                    \
    do {                                                                  \
        struct weft_observation_ weft_observation_;                       \
        if (weft_observe_begin_(lp, measure, &weft_observation_))         \
            weft_observe_end_(&weft_observation_, (double)(__VA_ARGS__)); \
    } while (0)

/* Whether this run computes the measure, for code that nothing else needs. Such code must not draw
 * from `lp->random` outside WEFT_OBSERVE, or asking for the measure would change the run. */
WEFT_API bool weft_wanted(struct weft_lp *lp, uint32_t measure);

/* Many sums at once, from which the model works out tables of its own, such as a pyramid. It is
 * taken at the start and then at intervals of `every`, whatever `--every` says. If the
 * events run out, it is taken once more at its next time. */
struct weft_census {
    double every;
    size_t cells;
    void (*count)(struct weft_lp *lp);                        /* for each LP; calls weft_tally */
    void (*report)(struct weft_lp *lp, const double *totals); /* then once, as LP 0; or NULL */
};

/* Adds to one of the totals of the census that is being counted. */
WEFT_API void weft_tally(struct weft_lp *lp, size_t cell, double amount);

/* What WEFT_OBSERVE is made of. Not for models. */

struct weft_observation_ {
    struct weft_lp *lp;
    uint32_t measure;
    struct weft_random kept, lent;
};

WEFT_API bool weft_observe_begin_(struct weft_lp *lp, uint32_t measure,
                                  struct weft_observation_ *observation);
WEFT_API void weft_observe_end_(const struct weft_observation_ *observation, double value);

/* For a row of more than 16 cells. Make each with WEFT_CELL(value). */

enum weft_cell_kind { WEFT_CELL_SIGNED, WEFT_CELL_UNSIGNED, WEFT_CELL_REAL, WEFT_CELL_TEXT };

struct weft_cell {
    enum weft_cell_kind kind;
    union {
        int64_t as_signed;
        uint64_t as_unsigned;
        double as_real;
        const char *as_text;
    } value;
};

WEFT_API void weft_row(struct weft_lp *lp, uint32_t table, const struct weft_cell *cells,
                       size_t count);

#include <weft/detail/cells.h>

#endif
