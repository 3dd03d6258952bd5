/* The projection's results, scaled from the sample to the whole population. */
#include <math.h>
#include <string.h>

#include "projection.h"

enum { YEAR_CELLS = sizeof(struct ledger_year) / sizeof(double), PYRAMID_OPEN_AGE = 100 };

const struct weft_table projection_tables[] = {
    [TABLE_TOTALS] = {"totals", "year,population,births,deaths",
                      "the population at each year, and the events of the year that ends then"},
    [TABLE_PYRAMID] = {"pyramid", "year,sex,age_from,age_to,count",
                       "the population at each year by sex and age"},
    [TABLE_INDICATORS] = {"indicators", "year,e0_female,e0_male,tfr",
                          "life expectancy and total fertility, from the events and exposure of "
                          "the year that ends then"},
    [TABLE_REGIONS] = {"regions", "region,population,births,deaths,arrivals,departures",
                       "each region at the end, with its events over the whole run"},
    {0},
};

static double scaled(const struct weft_lp *lp, double persons)
{
    const struct projection *params = lp->params;
    return persons * weft_pyramid_total(params->pyramid) / params->persons;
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

static void write_pyramid(struct weft_lp *lp, const struct ledger_year *year)
{
    const struct projection *params = lp->params;
    for (size_t sex = 0; sex < SEXES; sex++) {
        for (size_t from = 0, to = 0; from < AGES; from = to) {
            const bool open = from >= PYRAMID_OPEN_AGE;
            to = open ? AGES : from + params->age_group;
            WEFT_ROW(lp, TABLE_PYRAMID, lp->now, sex == WEFT_FEMALE ? "female" : "male", from,
                     open ? (double)NAN : (double)to,
                     scaled(lp, sum(&year->residents[sex][from], to - from)));
        }
    }
}

static double life_expectancy(const struct ledger_year *year, enum weft_sex sex)
{
    return weft_life_expectancy(year->deaths[sex], year->exposure[sex], AGES);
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

static void count_region(struct weft_lp *lp)
{
    const struct region *region = lp->state;
    struct ledger_year year;
    double cells[YEAR_CELLS];
    ledger_read(&region->ledger, lp->now, &year);
    memcpy(cells, &year, sizeof cells);
    for (size_t i = 0; i < YEAR_CELLS; i++)
        if (cells[i] != 0)
            weft_tally(lp, i, cells[i]);
}

static void write_year(struct weft_lp *lp, const struct ledger_year *year)
{
    const struct projection *params = lp->params;
    const double population = scaled(lp, sum_sexes(year->residents));
    write_pyramid(lp, year);
    if (lp->now == params->start) {
        WEFT_ROW(lp, TABLE_TOTALS, lp->now, population, NAN, NAN);
        return;
    }
    WEFT_ROW(lp, TABLE_TOTALS, lp->now, population, scaled(lp, sum(year->births, AGES)),
             scaled(lp, sum_sexes(year->deaths)));
    WEFT_ROW(lp, TABLE_INDICATORS, lp->now, life_expectancy(year, WEFT_FEMALE),
             life_expectancy(year, WEFT_MALE), total_fertility(year));
}

static void report(struct weft_lp *lp, const double *totals)
{
    struct ledger_year year;
    memcpy(&year, totals, sizeof year);
    write_year(lp, &year);
}

const struct weft_census projection_census = {
    .every = 1, .cells = YEAR_CELLS, .count = count_region, .report = report};

static double population(struct weft_lp *lp)
{
    const struct region *region = lp->state;
    return scaled(lp, (double)region->residents);
}

const struct weft_measure projection_measures[] = {
    {"population", population, WEFT_SUM, "persons in all regions", false},
    {"largest_region", population, WEFT_MAXIMUM, "persons in the largest region", true},
    {0},
};

void projection_write_region(struct weft_lp *lp)
{
    const struct region *region = lp->state;
    WEFT_ROW(lp, TABLE_REGIONS, lp->id, population(lp), scaled(lp, (double)region->births),
             scaled(lp, (double)region->deaths), scaled(lp, (double)region->arrivals),
             scaled(lp, (double)region->departures));
}
