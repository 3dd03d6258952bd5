#include "abm/society/routes.h"

#include <stdlib.h>

#include "abm/demography/borders.h"
#include "abm/society/cells.h"

enum { YEAR, FROM, TO, RATE };
enum { MOST_RATE = 100 };

/* Of WEFT_DEMOGRAPHY_PARAMS: the default of `migration`, and the share of it that is abroad. */
static const double USUAL_MIGRATION = 0.1, ABROAD_SHARE = 0.1;

/* A row of the table. */
struct link {
    uint32_t period, from, to, row;
    double rate;
};

/* One region in one period. */
struct origin {
    double rates[ROUTE_KINDS];
    const struct link *links; /* to other regions, which come first; NULL without a table */
};

struct routes {
    double *years;
    size_t periods;
    uint32_t regions;
    struct origin *origins; /* [period][region], with one more period for the peaks */
};

const struct weft_input *routes_open(struct atlas *atlas)
{
    const struct weft_demography *params = atlas->setup->params;
    if (!params->migration_rates)
        return NULL;
    /* The default cannot be told from the same value given. The guide says so. */
    if (params->migration != 0 && params->migration != USUAL_MIGRATION)
        weft_setup_reject(atlas->setup,
                          "migration_rates takes the place of migration=%g; leave one of them out",
                          params->migration);
    const struct weft_input *table = weft_input_read(
        atlas->setup, params->migration_rates, "year|year_from?,from|origin,to|destination,rate");
    atlas_gather(atlas, table, FROM);
    atlas_gather(atlas, table, TO);
    return table;
}

static double year_in(const struct weft_input *table, size_t row, double start)
{
    return weft_input_has(table, YEAR) ? weft_input_number(table, row, YEAR) : start;
}

static void find_periods(struct weft_setup *setup, const struct weft_input *table,
                         struct routes *routes)
{
    const size_t rows = table ? weft_input_rows(table) : 1;
    routes->years = weft_setup_alloc(setup, rows * sizeof *routes->years);
    size_t earliest = 0;
    for (size_t row = 0; row < rows; row++) {
        routes->years[row] = table ? year_in(table, row, setup->start) : setup->start;
        earliest = routes->years[row] < routes->years[earliest] ? row : earliest;
    }
    if (routes->years[earliest] > setup->start)
        weft_input_reject(table, earliest,
                          "the rates begin in %g, after the start; add rows for %g, or start later",
                          routes->years[earliest], setup->start);
    routes->periods = borders_sort(routes->years, rows);
}

static int compare_links(const void *left, const void *right)
{
    const struct link *a = left, *b = right;
    const uint32_t ours[] = {a->period, a->from, a->to, a->row};
    const uint32_t theirs[] = {b->period, b->from, b->to, b->row};
    for (size_t i = 0; i < sizeof ours / sizeof *ours; i++)
        if (ours[i] != theirs[i])
            return ours[i] < theirs[i] ? -1 : 1;
    return 0;
}

static struct link *read_links(const struct atlas *atlas, const struct weft_input *table,
                               const struct routes *routes)
{
    const size_t rows = weft_input_rows(table);
    struct link *links = weft_setup_alloc(atlas->setup, rows * sizeof *links);
    for (uint32_t row = 0; row < rows; row++) {
        const double year = year_in(table, row, atlas->setup->start);
        links[row].period = (uint32_t)borders_find(routes->years, routes->periods, year);
        links[row].from = atlas_region(atlas, table, row, FROM, true);
        links[row].to = atlas_region(atlas, table, row, TO, true);
        links[row].row = row;
        links[row].rate = cell_number(table, row, RATE, "rate", 0, MOST_RATE);
        if (links[row].from == links[row].to && links[row].rate > 0)
            weft_input_reject(table, row, "the row leads from a region to itself; list only moves");
    }
    qsort(links, rows, sizeof *links, compare_links);
    for (const struct link *link = links + 1; link < links + rows; link++)
        if (link->period == link[-1].period && link->from == link[-1].from &&
            link->to == link[-1].to)
            weft_input_reject(table, link->row, "this move has a rate already; remove one row");
    return links;
}

static void enter_table(const struct atlas *atlas, const struct weft_input *table,
                        struct routes *routes, double families)
{
    const uint32_t abroad = routes->regions;
    const struct link *links = read_links(atlas, table, routes);
    for (const struct link *link = links; link < links + weft_input_rows(table); link++) {
        struct origin *origins = &routes->origins[(size_t)link->period * routes->regions];
        if (link->rate == 0)
            continue;
        if (link->from == abroad) {
            origins[link->to].rates[ROUTE_IN] = link->rate * families;
            continue;
        }
        origins[link->from].rates[link->to == abroad ? ROUTE_OUT : ROUTE_WITHIN] += link->rate;
        if (!origins[link->from].links)
            origins[link->from].links = link;
    }
}

/* A parameter that is set wins over the table. */
static void enter_params(const struct weft_demography *params, double families, double *rates)
{
    if (!params->migration_rates || params->migration == 0) {
        rates[ROUTE_WITHIN] = params->migration;
        rates[ROUTE_OUT] = params->migration * ABROAD_SHARE;
        rates[ROUTE_IN] = params->migration * ABROAD_SHARE * families;
    }
    if (params->emigration >= 0)
        rates[ROUTE_OUT] = params->emigration;
    if (params->immigration >= 0)
        rates[ROUTE_IN] = params->immigration * families;
}

const struct routes *routes_new(const struct atlas *atlas, const struct weft_input *table,
                                const struct district *districts)
{
    struct weft_setup *setup = atlas->setup;
    struct routes *routes = weft_setup_alloc(setup, sizeof *routes);
    routes->regions = atlas->regions;
    find_periods(setup, table, routes);
    const size_t cells = routes->periods * routes->regions;
    routes->origins = weft_setup_alloc(setup, (cells + routes->regions) * sizeof(struct origin));
    if (table)
        enter_table(atlas, table, routes, districts[routes->regions].first_family);
    for (size_t i = 0; i < cells; i++) {
        const struct district *district = &districts[i % routes->regions];
        double *rates = routes->origins[i].rates;
        double *peaks = routes->origins[cells + i % routes->regions].rates;
        enter_params(setup->params, district[1].first_family - district->first_family, rates);
        for (size_t route = 0; route < ROUTE_KINDS; route++)
            peaks[route] = fmax(peaks[route], rates[route]);
    }
    return routes;
}

static const struct origin *origin_at(const struct routes *routes, uint32_t region, double year)
{
    const size_t period =
        year == ROUTES_PEAK ? routes->periods : borders_find(routes->years, routes->periods, year);
    return &routes->origins[period * routes->regions + region];
}

double routes_rate(const struct routes *routes, enum route route, uint32_t region, double year)
{
    return origin_at(routes, region, year)->rates[route];
}

/* The rates are added up in the order in which their total was, so the last sum is that total. */
uint32_t routes_destination(struct weft_lp *here, const struct routes *routes)
{
    const struct origin *origin = origin_at(routes, here->id, here->now);
    if (!origin->links)
        return weft_random_neighbour(here);
    const double goal = weft_uniform(here->random) * origin->rates[ROUTE_WITHIN];
    const struct link *link = origin->links;
    double sum = link->rate;
    while (sum < goal)
        sum += (++link)->rate;
    return link->to;
}
