/* Waiting times by inversion: draw a unit exponential, and spend it along the life line, cell by
 * cell, at each cell's rate. */
#include <math.h>
#include <stdbool.h>

#include <weft/rates.h>

#include "abm/demography/borders.h"
#include "abm/demography/limits.h"

struct weft_rates {
    const double *years, *ages; /* each with an infinite border after its last */
    size_t periods, age_groups;
    const double *rates[SEXES];
    size_t groups_at_risk[SEXES]; /* from this group on, the rate is 0 in every period */
};

/* One period, in which age is the time since 0. */
struct weft_hazard {
    struct weft_rates by_time;
};

static const double *copy_borders(struct weft_setup *setup, const char *name, const double *borders,
                                  size_t count)
{
    double *copy = weft_setup_alloc(setup, (count + 1) * sizeof *copy);
    for (size_t i = 0; i < count; i++) {
        copy[i] = borders ? borders[i] : 0;
        if (!isfinite(copy[i]) || (i > 0 && copy[i] <= copy[i - 1]))
            weft_setup_reject(setup,
                              "%s[%zu] of a table of rates is %g; give finite borders in "
                              "ascending order",
                              name, i, copy[i]);
    }
    copy[count] = INFINITY;
    return copy;
}

static void copy_rates(struct weft_setup *setup, const double *given, struct weft_rates *rates,
                       size_t sex)
{
    const size_t cells = rates->periods * rates->age_groups;
    double *copy = weft_setup_alloc(setup, cells * sizeof *copy);
    for (size_t i = 0; given && i < cells; i++) {
        if (!isfinite(given[i]) || given[i] < 0)
            weft_setup_reject(setup,
                              "rates[%zu] of a table of rates is %g; give a finite rate "
                              "of 0 or more",
                              i, given[i]);
        copy[i] = given[i];
        if (copy[i] > 0 && i % rates->age_groups >= rates->groups_at_risk[sex])
            rates->groups_at_risk[sex] = i % rates->age_groups + 1;
    }
    rates->rates[sex] = copy;
}

static void copy_grid(struct weft_setup *setup, const struct weft_rate_grid *grid,
                      const char *ages_name, struct weft_rates *rates)
{
    if (grid->periods == 0 || grid->age_groups == 0 ||
        grid->periods > MAX_GRID_CELLS / grid->age_groups)
        weft_setup_reject(setup, "a table of rates has %zu by %zu cells; give from 1 to %d",
                          grid->periods, grid->age_groups, MAX_GRID_CELLS);
    rates->periods = grid->periods;
    rates->age_groups = grid->age_groups;
    rates->years = copy_borders(setup, "years", grid->years, grid->periods);
    rates->ages = copy_borders(setup, ages_name, grid->ages, grid->age_groups);
    for (size_t sex = 0; sex < SEXES; sex++)
        copy_rates(setup, grid->rates[sex], rates, sex);
}

const struct weft_rates *weft_rates_new(struct weft_setup *setup, const struct weft_rate_grid *grid)
{
    struct weft_rates *rates = weft_setup_alloc(setup, sizeof *rates);
    copy_grid(setup, grid, "ages", rates);
    return rates;
}

double weft_rates_at(const struct weft_rates *rates, enum weft_sex sex, double age, double year)
{
    const size_t period = borders_find(rates->years, rates->periods, year);
    const size_t group = borders_find(rates->ages, rates->age_groups, age);
    return rates->rates[sex == WEFT_MALE][period * rates->age_groups + group];
}

static double earlier(double a, double b)
{
    return a < b ? a : b;
}

/* The cell is looked up once and then stepped, never worked out again from a rounded time, so
 * every step crosses a border. Rounding can put the first birthday a little before `now`; that cell
 * then gets no time. */
double weft_rates_next(const struct weft_rates *rates, struct weft_random *random,
                       enum weft_sex sex, double born, double now, double limit)
{
    const double *const table = rates->rates[sex == WEFT_MALE];
    const size_t groups_at_risk = rates->groups_at_risk[sex == WEFT_MALE];
    size_t period = borders_find(rates->years, rates->periods, now);
    size_t group = borders_find(rates->ages, rates->age_groups, now - born);
    double left = weft_exponential(random, 1);

    while (group < groups_at_risk && now < limit) {
        const double rate = table[period * rates->age_groups + group];
        const double birthday = born + rates->ages[group + 1];
        const double new_period = rates->years[period + 1];
        const double end = earlier(birthday, new_period);
        if (end > now) {
            const double hazard = rate > 0 ? rate * (end - now) : 0;
            if (left < hazard)
                return earlier(earlier(now + left / rate, end), limit);
            left -= hazard;
            now = end;
        }
        const bool ages_first = birthday < new_period;
        group += ages_first;
        period += !ages_first;
    }
    return limit;
}

const struct weft_hazard *weft_hazard_new(struct weft_setup *setup, const double *times,
                                          const double *rates, size_t count)
{
    const struct weft_rate_grid grid = {
        .periods = 1, .ages = times, .age_groups = count, .rates = {rates}};
    struct weft_hazard *hazard = weft_setup_alloc(setup, sizeof *hazard);
    copy_grid(setup, &grid, "times", &hazard->by_time);
    return hazard;
}

double weft_hazard_next(const struct weft_hazard *hazard, struct weft_random *random, double now)
{
    return weft_rates_next(&hazard->by_time, random, WEFT_FEMALE, 0, now, INFINITY);
}
