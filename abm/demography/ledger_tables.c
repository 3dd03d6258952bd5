/* The tables that follow from the ledgers of all regions. */
#include <math.h>
#include <string.h>

#include "abm/demography/ledger.h"
#include "abm/demography/life_table.h"

enum { TABLE_TOTALS, TABLE_PYRAMID, TABLE_INDICATORS };
enum { PYRAMID_OPEN_AGE = 100, USUAL_AGE_GROUP = 5 };

_Static_assert(sizeof(struct ledger_year) == WEFT_LEDGER_CELLS * sizeof(double), "one cell each");

static double scaled(const struct weft_ledger_format *format, double persons)
{
    return format->sample > 0 ? persons * format->population / format->sample : persons;
}

static double sum(const double *values, size_t count)
{
    double total = 0;
    for (size_t i = 0; i < count; i++)
        total += values[i];
    return total;
}

static double sum_sexes(const double values[SEXES][AGES])
{
    return sum(values[WEFT_FEMALE], AGES) + sum(values[WEFT_MALE], AGES);
}

static void write_pyramid(struct weft_lp *lp, const struct ledger_year *year,
                          const struct weft_ledger_format *format)
{
    const size_t width = format->age_group ? format->age_group : USUAL_AGE_GROUP;
    for (size_t sex = 0; sex < SEXES; sex++) {
        for (size_t from = 0, to = 0; from < AGES; from = to) {
            const bool open = from >= PYRAMID_OPEN_AGE || from + width >= AGES;
            to = open ? AGES : from + width;
            WEFT_ROW(lp, TABLE_PYRAMID, lp->now, sex == WEFT_FEMALE ? "female" : "male", from,
                     open ? (double)NAN : (double)to,
                     scaled(format, sum(&year->residents[sex][from], to - from)));
        }
    }
}

static double expectancy_of(const struct ledger_year *year, enum weft_sex sex)
{
    return life_expectancy(year->deaths[sex], year->exposure[sex], AGES);
}

static double total_fertility(const struct ledger_year *year)
{
    const double *exposure = year->exposure[WEFT_FEMALE];
    double children = 0;
    for (size_t age = 0; age < AGES; age++)
        if (exposure[age] > 0)
            children += year->births[age] / exposure[age];
    return sum(exposure, AGES) > 0 ? children : (double)NAN;
}

uint64_t weft_ledger_tally(struct weft_lp *lp, const struct weft_ledger *ledger)
{
    struct ledger_year year;
    double cells[WEFT_LEDGER_CELLS];
    ledger_read(ledger, lp->now, &year);
    memcpy(cells, &year, sizeof cells);
    for (size_t i = 0; i < WEFT_LEDGER_CELLS; i++)
        if (cells[i] != 0)
            weft_tally(lp, i, cells[i]);
    return (uint64_t)(sum(year.residents[WEFT_FEMALE], AGES) +
                      sum(year.residents[WEFT_MALE], AGES));
}

static void write_year(struct weft_lp *lp, const struct ledger_year *year,
                       const struct weft_ledger_format *format)
{
    const double population = scaled(format, sum_sexes(year->residents));
    write_pyramid(lp, year, format);
    if (lp->now == format->start) {
        WEFT_ROW(lp, TABLE_TOTALS, lp->now, population, NAN, NAN);
        return;
    }
    WEFT_ROW(lp, TABLE_TOTALS, lp->now, population, scaled(format, sum(year->births, AGES)),
             scaled(format, sum_sexes(year->deaths)));
    WEFT_ROW(lp, TABLE_INDICATORS, lp->now, expectancy_of(year, WEFT_FEMALE),
             expectancy_of(year, WEFT_MALE), total_fertility(year));
}

void weft_ledger_report(struct weft_lp *lp, const double *totals,
                        const struct weft_ledger_format *format)
{
    struct ledger_year year;
    memcpy(&year, totals, sizeof year);
    write_year(lp, &year, format);
}
