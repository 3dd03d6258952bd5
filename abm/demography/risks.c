/* Chances come at a ceiling that is constant within each single year of age, whatever the calendar
 * year. So the wait for one is a search in one short table. */
#include <weft/risks.h>

#include <math.h>

#include "abm/demography/borders.h"
#include "abm/demography/limits.h"
#include "abm/demography/rates.h"
#include "engine/run/setup.h"
#include "mm/undo.h"

enum { YEARS = 121 }; /* the last is open */

/* The risks of one state, for one sex. */
struct exits {
    double before[YEARS + 1]; /* the sum of all ceilings at younger ages */
    double *ceilings;         /* [age * count + risk] */
    struct weft_risk *risks;
    size_t count;
};

struct weft_diagram {
    uint32_t states;
    struct exits exits[]; /* [state * SEXES + sex] */
};

static void find_ceilings(const struct weft_risk *risk, enum weft_sex sex, double start,
                          double *ceilings, size_t stride)
{
    const struct weft_rate_grid grid = rates_grid(risk->rates, sex);
    const size_t first_period = borders_find(grid.years, grid.periods, start);
    for (size_t group = 0; group < grid.age_groups; group++) {
        double rate = 0;
        for (size_t period = first_period; period < grid.periods; period++)
            rate = fmax(rate, grid.rates[sex][period * grid.age_groups + group]);
        const double from = group ? fmin(fmax(grid.ages[group], 0), YEARS - 1) : 0;
        for (size_t age = (size_t)from; age < YEARS && (double)age < grid.ages[group + 1]; age++)
            ceilings[age * stride] = fmax(ceilings[age * stride], rate * risk->most);
    }
}

static void tabulate(struct weft_setup *setup, struct exits *exits, enum weft_sex sex)
{
    exits->ceilings = weft_setup_alloc(setup, YEARS * exits->count * sizeof(double));
    for (size_t i = 0; i < exits->count; i++)
        find_ceilings(&exits->risks[i], sex, setup->start, exits->ceilings + i, exits->count);
    for (size_t age = 0; age < YEARS; age++) {
        exits->before[age + 1] = exits->before[age];
        for (size_t i = 0; i < exits->count; i++)
            exits->before[age + 1] += exits->ceilings[age * exits->count + i];
    }
}

const struct weft_diagram *weft_diagram_new(struct weft_setup *setup, uint32_t states,
                                            const struct weft_risk *risks, size_t count)
{
    struct weft_diagram *diagram =
        weft_setup_alloc(setup, sizeof *diagram + (size_t)states * SEXES * sizeof(struct exits));
    diagram->states = states;
    for (size_t i = 0; i < count; i++) {
        if (risks[i].from >= states || !(risks[i].most >= 0 && risks[i].most < INFINITY))
            setup_fail(setup, "a risk needs a `from` below the number of states, and a finite "
                              "`most` of 0 or more");
        diagram->exits[(size_t)risks[i].from * SEXES].count += risks[i].rates != NULL;
    }
    for (size_t at = 0; at < (size_t)states * SEXES; at += SEXES) {
        struct exits *exits = &diagram->exits[at];
        exits->risks = weft_setup_alloc(setup, exits->count * sizeof *risks);
        exits[WEFT_MALE] = *exits;
        exits->count = 0;
    }
    for (size_t i = 0; i < count; i++) {
        struct exits *exits = &diagram->exits[(size_t)risks[i].from * SEXES];
        if (!risks[i].rates)
            continue;
        exits->risks[exits->count] = risks[i];
        exits->risks[exits->count++].most = risks[i].most > 0 ? risks[i].most : 1;
    }
    for (size_t at = 0; at < (size_t)states * SEXES; at++)
        tabulate(setup, &diagram->exits[at], at % SEXES ? WEFT_MALE : WEFT_FEMALE);
    return diagram;
}

/* A state that the diagram lacks has no risks. */
static const struct exits *exits_of(const struct weft_diagram *diagram, uint32_t state,
                                    enum weft_sex sex)
{
    static const struct exits none;
    return state < diagram->states ? &diagram->exits[(size_t)state * SEXES + (sex == WEFT_MALE)]
                                   : &none;
}

static size_t year_of(double age)
{
    if (age >= YEARS - 1)
        return YEARS - 1;
    return age > 0 ? (size_t)age : 0;
}

double weft_diagram_next(const struct weft_diagram *diagram, uint32_t state,
                         struct weft_random *random, enum weft_sex sex, double born, double now)
{
    const double *before = exits_of(diagram, state, sex)->before;
    const size_t year = year_of(now - born);
    const double spent = (before[year + 1] - before[year]) * (now - born - (double)year);
    const double goal = before[year] + spent + weft_exponential(random, 1);
    const size_t last = borders_find(before, YEARS, goal);
    const double ceiling = before[last + 1] - before[last];
    if (ceiling <= 0)
        return INFINITY;
    const double time = born + ((double)last + (goal - before[last]) / ceiling);
    return time > now ? time : now;
}

/* Where the draw falls within its risk's ceiling is uniform too, and serves for the thinning. */
struct weft_chance weft_diagram_draw(const struct weft_diagram *diagram, uint32_t state,
                                     struct weft_random *random, enum weft_sex sex, double born,
                                     double now)
{
    const struct exits *exits = exits_of(diagram, state, sex);
    const size_t year = year_of(now - born);
    undo_note(random, sizeof *random);
    double left = weft_uniform(random) * (exits->before[year + 1] - exits->before[year]);
    for (size_t i = 0; i < exits->count; i++) {
        const double ceiling = exits->ceilings[year * exits->count + i];
        if (left < ceiling) {
            const double rate = weft_rates_at(exits->risks[i].rates, sex, now - born, now);
            return (struct weft_chance){exits->risks[i].to, rate > 0 ? left / rate : INFINITY};
        }
        left -= ceiling;
    }
    return (struct weft_chance){exits->count ? exits->risks[0].to : state, INFINITY};
}
