/* Waiting times by inversion: draw a unit exponential, and spend it along the life line, cell by
 * cell, at each cell's rate. In a table of single years, cohorts.c skips most of the way. */
#include "abm/demography/rates.h"

#include <math.h>

#include "abm/demography/borders.h"
#include "abm/demography/limits.h"
#include "abm/demography/schedule.h"

struct weft_rates {
    struct schedule of[SEXES];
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

static void copy_rates(struct weft_setup *setup, const double *given, struct schedule *rates)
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
        if (copy[i] > 0 && i % rates->age_groups >= rates->groups_at_risk)
            rates->groups_at_risk = i % rates->age_groups + 1;
    }
    rates->rates = copy;
}

static void copy_grid(struct weft_setup *setup, const struct weft_rate_grid *grid,
                      const char *ages_name, struct weft_rates *rates)
{
    if (grid->periods == 0 || grid->age_groups == 0 ||
        grid->periods > MAX_GRID_CELLS / grid->age_groups)
        weft_setup_reject(setup, "a table of rates has %zu by %zu cells; give from 1 to %d",
                          grid->periods, grid->age_groups, MAX_GRID_CELLS);
    const double *years = copy_borders(setup, "years", grid->years, grid->periods);
    const double *ages = copy_borders(setup, ages_name, grid->ages, grid->age_groups);
    for (size_t sex = 0; sex < SEXES; sex++) {
        rates->of[sex] =
            (struct schedule){years, ages, grid->periods, .age_groups = grid->age_groups};
        copy_rates(setup, grid->rates[sex], &rates->of[sex]);
        cohorts_add(setup, &rates->of[sex]);
    }
}

const struct weft_rates *weft_rates_new(struct weft_setup *setup, const struct weft_rate_grid *grid)
{
    struct weft_rates *rates = weft_setup_alloc(setup, sizeof *rates);
    copy_grid(setup, grid, "ages", rates);
    return rates;
}

const struct weft_rates *rates_join(struct weft_setup *setup, const struct weft_rates *females,
                                    const struct weft_rates *males)
{
    static const double always[] = {0, INFINITY}, zero = 0;
    const struct schedule never = {always, always, 1, 1, .rates = &zero};
    struct weft_rates *rates = weft_setup_alloc(setup, sizeof *rates);
    rates->of[WEFT_FEMALE] = females ? females->of[WEFT_FEMALE] : never;
    rates->of[WEFT_MALE] = males ? males->of[WEFT_MALE] : never;
    return rates;
}

double weft_rates_at(const struct weft_rates *rates, enum weft_sex sex, double age, double year)
{
    const struct schedule *own = &rates->of[sex == WEFT_MALE];
    const size_t period = borders_find(own->years, own->periods, year);
    const size_t group = borders_find(own->ages, own->age_groups, age);
    return own->rates[period * own->age_groups + group];
}

/* Whether `other` has the same rate where each cell of `own` starts. */
static bool agrees(const struct schedule *own, const struct weft_rates *other, enum weft_sex sex)
{
    for (size_t i = 0; i < own->periods * own->age_groups; i++)
        if (own->rates[i] != weft_rates_at(other, sex, own->ages[i % own->age_groups],
                                           own->years[i / own->age_groups]))
            return false;
    return true;
}

bool rates_same(const struct weft_rates *a, const struct weft_rates *b, enum weft_sex sex)
{
    return a->of[sex].rates == b->of[sex].rates ||
           (agrees(&a->of[sex], b, sex) && agrees(&b->of[sex], a, sex));
}

struct weft_rate_grid rates_grid(const struct weft_rates *rates, enum weft_sex sex)
{
    const struct schedule *own = &rates->of[sex];
    struct weft_rate_grid grid = {own->years, own->periods, own->ages, own->age_groups, {NULL}};
    grid.rates[sex] = own->rates;
    return grid;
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
    const struct schedule *own = &rates->of[sex == WEFT_MALE];
    double left = weft_exponential(random, 1);
    if (own->cohorts.sums)
        cohorts_skip(&own->cohorts, born, &now, &left);
    size_t period = borders_find(own->years, own->periods, now);
    size_t group = borders_find(own->ages, own->age_groups, now - born);

    while (group < own->groups_at_risk && now < limit) {
        const double rate = own->rates[period * own->age_groups + group];
        const double birthday = born + own->ages[group + 1];
        const double new_period = own->years[period + 1];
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
