/* A region's residents and events by sex and age, and the yearly tables that follow from them.
 *
 * A model tells its ledger of everyone who comes and goes. The ledger lists nobody and takes about
 * 6 KB, yet its person-years at each single year of age are right to two seconds for each stay.
 * Model time is the calendar year, and the run starts at a whole one. A census with `every = 1` and
 * at least WEFT_LEDGER_CELLS cells then writes the tables:
 *
 *     count:   weft_ledger_tally(lp, region->ledger);
 *     report:  weft_ledger_report(lp, totals, &(struct weft_ledger_format){.start = 2020});
 *
 * A ledger is in its LP's heap, and rolls back with it. */
#ifndef WEFT_LEDGER_H
#define WEFT_LEDGER_H

#include <weft/rates.h>

struct weft_ledger;

WEFT_API struct weft_ledger *weft_ledger_new(struct weft_lp *lp);

/* Someone who was born before `start`, and is there as the run begins. */
WEFT_API void weft_ledger_settle(struct weft_ledger *ledger, enum weft_sex sex, double born,
                                 double start);

/* `now` never goes back, and `born` is not after it. Only someone who has settled or entered may
 * leave or die, with the same `born`. A death counts as leaving too. */
WEFT_API void weft_ledger_enter(struct weft_ledger *ledger, enum weft_sex sex, double born,
                                double now);
WEFT_API void weft_ledger_leave(struct weft_ledger *ledger, enum weft_sex sex, double born,
                                double now);
WEFT_API void weft_ledger_death(struct weft_ledger *ledger, enum weft_sex sex, double born,
                                double now);

/* Counts the mother's event. The child has yet to enter. */
WEFT_API void weft_ledger_birth(struct weft_ledger *ledger, double mother_born, double now);

/* The first cells of the census, and the first tables of the model, are the ledger's. */
enum { WEFT_LEDGER_CELLS = 777, WEFT_LEDGER_TABLE_COUNT = 3 };

/* clang-format off */
#define WEFT_LEDGER_TABLES                                                                         \
    {"totals", "year,population,births,deaths",                                                    \
     "the population at each year, and the events of the year that ends then"},                    \
    {"pyramid", "year,sex,age_from,age_to,count", "the population at each year by sex and age"},   \
    {"indicators", "year,e0_female,e0_male,tfr",                                                   \
     "life expectancy and total fertility, from the events and exposure of the year that ends "    \
     "then"}
/* clang-format on */

/* Returns the number of residents. */
WEFT_API uint64_t weft_ledger_tally(struct weft_lp *lp, const struct weft_ledger *ledger);

struct weft_ledger_format {
    double start;
    uint32_t age_group;        /* years in a group of the pyramid; 5 unless set */
    double population, sample; /* if set, counts are scaled by their ratio */
};

WEFT_API void weft_ledger_report(struct weft_lp *lp, const double *totals,
                                 const struct weft_ledger_format *format);

#endif
