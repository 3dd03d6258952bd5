/* A woman has at most one birth within the spacing. So the share of women who must wait is the
 * number of births that each had in that time, and the others need a hazard of rate / (1 - share).
 * The shares come from a cohort that lives through one period's rates, month by month. */
#include "abm/society/spacing.h"

#include <string.h>

#include "abm/demography/borders.h"
#include "abm/demography/rates.h"

enum { MONTHS = 12, STEPS = MAX_AGE * MONTHS };

static const double MOST_WAITING = 0.9, NOTED_LOSS = 0.01;

/* For the women of one marital status. */
struct solver {
    const struct weft_rates *const *given; /* by parity */
    uint32_t parities;
    double spacing; /* in months */
    double factor;  /* of all births: the cohort has it, and `hazards` leave it to the run */
    double *years;
    size_t periods;
    size_t first, steps; /* the months of age, from one before any births to one after all */
    double *hazards;     /* [parity][period][step] */
    double *entered;     /* [parity][step]: the births that led to that parity, before the step */
    double births, lost; /* of all cohorts */
};

static void find_fertile_ages(const struct weft_rate_grid *grid, double *youngest, double *oldest)
{
    for (size_t i = 0; i < grid->periods * grid->age_groups; i++) {
        if (grid->rates[WEFT_FEMALE][i] > 0) {
            *youngest = fmin(*youngest, grid->ages[i % grid->age_groups]);
            *oldest = fmax(*oldest, grid->ages[i % grid->age_groups + 1]);
        }
    }
}

static void lay_out(struct weft_setup *setup, struct solver *solver)
{
    size_t borders = 1;
    for (uint32_t parity = 0; parity < solver->parities; parity++)
        borders += rates_grid(solver->given[parity], WEFT_FEMALE).periods;
    solver->years = weft_setup_alloc(setup, borders * sizeof(double));
    solver->years[solver->periods++] = setup->start;
    double youngest = MAX_AGE - 1, oldest = 0;
    for (uint32_t parity = 0; parity < solver->parities; parity++) {
        const struct weft_rate_grid grid = rates_grid(solver->given[parity], WEFT_FEMALE);
        find_fertile_ages(&grid, &youngest, &oldest);
        for (size_t period = 0; period < grid.periods; period++)
            if (grid.years[period] > setup->start)
                solver->years[solver->periods++] = grid.years[period];
    }
    solver->periods = borders_sort(solver->years, solver->periods);
    solver->first = (size_t)fmax(youngest * MONTHS - 1, 0);
    solver->steps = (size_t)fmin(ceil(fmax(youngest, oldest) * MONTHS) + 1, STEPS) - solver->first;
    const size_t cells = solver->parities * (solver->steps + 1);
    solver->hazards = weft_setup_alloc(setup, cells * solver->periods * sizeof(double));
    solver->entered = weft_setup_alloc(setup, cells * sizeof(double));
}

static double interpolate(const double *values, double position)
{
    if (position <= 0)
        return 0;
    const size_t before = (size_t)position;
    return values[before] + (position - (double)before) * (values[before + 1] - values[before]);
}

/* Moves `women`, by parity, on by a month, and returns their births. */
static double live_month(struct solver *solver, size_t period, size_t step, double *women)
{
    const double middle = (double)step + 0.5, age = ((double)solver->first + middle) / MONTHS;
    double arriving = 0, births = 0;
    for (size_t parity = 0; parity < solver->parities; parity++) {
        const bool is_last = parity + 1 == solver->parities;
        const double given =
            weft_rates_at(solver->given[parity], WEFT_FEMALE, age, solver->years[period]);
        const double rate = given * solver->factor;
        const double present =
            (women[parity] + arriving / 2) / (is_last ? 1 : 1 + rate / MONTHS / 2);
        const double bearing = present * rate / MONTHS;
        double *entered = &solver->entered[parity * (solver->steps + 1)];
        entered[step + 1] = entered[step] + arriving + (is_last ? bearing : 0);

        const double recent =
            interpolate(entered, middle) - interpolate(entered, middle - solver->spacing);
        const double waiting = present > 0 ? fmin(recent / present, 1) : 0;
        const double free = 1 - fmin(waiting, MOST_WAITING);
        solver->hazards[(parity * solver->periods + period) * solver->steps + step] = given / free;
        solver->lost += bearing * (1 - (1 - waiting) / free);
        women[parity] += arriving - (is_last ? 0 : bearing);
        births += bearing;
        arriving = bearing;
    }
    solver->births += births;
    return births;
}

/* The starting population was born before any factor applied. */
static void solve_past(struct solver solver, double *fertility, float hazards[PARITIES][MAX_AGE])
{
    double women[PARITIES] = {1};
    solver.factor = 1;
    for (size_t step = 0; step < solver.steps; step++) {
        const size_t age = (solver.first + step) / MONTHS;
        fertility[age] += live_month(&solver, 0, step, women);
        for (size_t parity = 0; parity < PARITIES; parity++) {
            const size_t own = parity < solver.parities ? parity : solver.parities - 1;
            hazards[parity][age] +=
                (float)(solver.hazards[own * solver.periods * solver.steps + step] / MONTHS);
        }
    }
}

static void solve(struct weft_setup *setup, struct solver *solver, const struct weft_rates **rates)
{
    double ages[STEPS];
    for (size_t period = 0; period < solver->periods; period++) {
        double women[PARITIES] = {1};
        for (size_t step = 0; step < solver->steps; step++) {
            live_month(solver, period, step, women);
            ages[step] = (double)(solver->first + step) / MONTHS;
        }
    }
    for (size_t parity = 0; solver->spacing > 0 && parity < PARITIES; parity++) {
        if (parity >= solver->parities) {
            rates[parity] = rates[parity - 1];
            continue;
        }
        const double *hazards = &solver->hazards[parity * solver->periods * solver->steps];
        rates[parity] = weft_rates_new(
            setup, &(struct weft_rate_grid){
                       solver->years, solver->periods, ages, solver->steps, {hazards}});
    }
}

static bool are_same(const struct weft_rates *const *a, const struct weft_rates *const *b)
{
    for (size_t parity = 0; parity < PARITIES; parity++)
        if (!rates_same(a[parity], b[parity], WEFT_FEMALE))
            return false;
    return true;
}

void spacing_correct(struct weft_setup *setup, struct schedules *schedules, double factor)
{
    const double spacing = ((const struct weft_demography *)setup->params)->birth_spacing;
    const struct weft_rates *given[STATUSES][PARITIES];
    memcpy((void *)given, (const void *)schedules->births, sizeof given);
    double loss = 0;
    for (size_t status = 0; status < STATUSES; status++) {
        if (status > 0 && are_same(given[status], given[status - 1])) {
            memcpy((void *)schedules->births[status], (const void *)schedules->births[status - 1],
                   sizeof *given);
            memcpy(schedules->fertility[status], schedules->fertility[status - 1],
                   sizeof *schedules->fertility);
            memcpy(schedules->birth_hazards[status], schedules->birth_hazards[status - 1],
                   sizeof *schedules->birth_hazards);
            continue;
        }
        struct solver solver = {.given = given[status],
                                .parities = schedules->parities,
                                .spacing = spacing * MONTHS,
                                .factor = factor};
        lay_out(setup, &solver);
        solve_past(solver, schedules->fertility[status], schedules->birth_hazards[status]);
        solve(setup, &solver, schedules->births[status]);
        loss = fmax(loss, solver.births > 0 ? solver.lost / solver.births : 0);
    }
    if (loss > NOTED_LOSS)
        weft_setup_note(setup,
                        "with birth_spacing=%g women cannot reach the rates given, and fertility "
                        "will fall short of them; shorten the spacing",
                        spacing);
}
