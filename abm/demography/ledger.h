/* A region's residents and this calendar year's events, by sex and age, in constant space.
 *
 * Nobody is listed. For each year of birth the ledger keeps how many there are and the sum of their
 * birthdays, which is enough to say how long they spent on either side of this year's birthday.
 * Arrivals and departures correct that for the part of the year they missed, so exposure is exact.
 * Time is counted in whole ticks of about two seconds, so that what is added cancels exactly. */
#ifndef ABM_DEMOGRAPHY_LEDGER_H
#define ABM_DEMOGRAPHY_LEDGER_H

#include <stdint.h>

#include <weft/ledger.h>

#include "abm/demography/limits.h"

enum {
    AGES = 111,        /* single years; the last is 110 and over */
    COHORTS = AGES + 1 /* by age at the end of the year; the last spends all of it over 110 */
};

struct ledger_cell {
    uint32_t residents; /* of the cohort */
    uint32_t deaths;    /* at this age */
    int64_t birthdays;  /* of the cohort, in ticks from new year */
    int64_t correction; /* to the ticks lived at this age */
};

/* All zeros is an empty ledger. */
struct weft_ledger {
    int64_t year; /* that the cells are for; they are brought forward when next written */
    struct ledger_cell cells[SEXES][COHORTS];
    uint32_t births[AGES]; /* by the mother's age */
};

/* One calendar year of a ledger, or of the sum of many. It holds nothing but doubles. */
struct ledger_year {
    double residents[SEXES][AGES]; /* at its end */
    double deaths[SEXES][AGES];
    double exposure[SEXES][AGES]; /* person-years */
    double births[AGES];
};

/* The year that ends at the whole number `now`, which is after all that the ledger was told. */
void ledger_read(const struct weft_ledger *ledger, double now, struct ledger_year *year);

#endif
