/* The projection's results, scaled from the sample to the whole population. */
#include "projection.h"

enum { TABLE_REGIONS = WEFT_LEDGER_TABLE_COUNT };

const struct weft_table projection_tables[] = {
    WEFT_LEDGER_TABLES,
    {"regions", "region,population,births,deaths,arrivals,departures",
     "each region at the end, with its events over the whole run"},
    {0},
};

static double scaled(const struct weft_lp *lp, double persons)
{
    const struct projection *params = lp->params;
    return persons * weft_pyramid_total(params->pyramid) / params->persons;
}

static void count_region(struct weft_lp *lp)
{
    const struct region *region = lp->state;
    weft_ledger_tally(lp, region->ledger);
}

static void report(struct weft_lp *lp, const double *totals)
{
    const struct projection *params = lp->params;
    const struct weft_ledger_format format = {params->start, params->age_group,
                                              weft_pyramid_total(params->pyramid), params->persons};
    weft_ledger_report(lp, totals, &format);
}

const struct weft_census projection_census = {
    .every = 1, .cells = WEFT_LEDGER_CELLS, .count = count_region, .report = report};

static double population(struct weft_lp *lp)
{
    const struct region *region = lp->state;
    return scaled(lp, (double)region->residents);
}

static double births(struct weft_lp *lp)
{
    const struct region *region = lp->state;
    return scaled(lp, (double)region->births);
}

static double deaths(struct weft_lp *lp)
{
    const struct region *region = lp->state;
    return scaled(lp, (double)region->deaths);
}

const struct weft_measure projection_measures[] = {
    {"population", population, WEFT_SUM, "persons in all regions", false},
    {"births", births, WEFT_SUM, "births since the start", false},
    {"deaths", deaths, WEFT_SUM, "deaths since the start", false},
    {"largest_region", population, WEFT_MAXIMUM, "persons in the largest region", true},
    {0},
};

void projection_write_region(struct weft_lp *lp)
{
    const struct region *region = lp->state;
    WEFT_ROW(lp, TABLE_REGIONS, lp->id, population(lp), births(lp), deaths(lp),
             scaled(lp, (double)region->arrivals), scaled(lp, (double)region->departures));
}
