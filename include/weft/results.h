/* Results: tables, measures and censuses.
 *
 * A table gets rows from any callback, in the order of the events that wrote them. Measures and
 * censuses look at every LP at exact model times: a sample at time t sees all events before t and
 * none at t. They read state and must not change it. They may draw from `lp->random`, which is
 * then a stream of their own, so that looking changes nothing else.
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
 * strings. Reals read back exactly; NaN and NULL leave the cell empty. */
#define WEFT_ROW(lp, table, ...)                                                    \
    do {                                                                            \
        const struct weft_cell weft_cells_[] = {WEFT_CELLS_(__VA_ARGS__)};          \
        weft_row(lp, table, weft_cells_, sizeof weft_cells_ / sizeof *weft_cells_); \
    } while (0)

enum weft_combine { WEFT_SUM, WEFT_MEAN, WEFT_MINIMUM, WEFT_MAXIMUM };

/* A column of measures.csv, sampled at the start, at every `--every` and at the end. */
struct weft_measure {
    const char *name;
    double (*value)(struct weft_lp *lp); /* NaN leaves this LP out */
    enum weft_combine combine;
    const char *help;
    bool optional; /* computed only when `--measure` names it */
};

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

/* What WEFT_ROW is made of. Use it directly for a row of more than 16 cells. */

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

#include <weft/cells.h>

#endif
