/* Epstein and Axtell's sugarscape. Once in each unit of time a citizen moves to the best free cell
 * next to it, and eats. Each has a moment of its own for that, so no two take the same cell. */
#include <math.h>

#include <weft/input.h>

#include "sugarscape/society.h"

enum { RICHEST = 2000 };

static const struct weft_grid HILLS = {50, 50, NULL}; /* `init` works out its values */

static weft_action look;

static double sugar_in(const struct cell *cell, double now)
{
    return fmin(cell->capacity, round(now - cell->harvested));
}

void sugarscape_start(struct weft_lp *here, struct weft_agent *agent, uint32_t number)
{
    (void)number;
    struct citizen *me = weft_agent_data(agent);
    me->sugar = (double)weft_integer(&agent->random, 5, 25);
    me->metabolism = (double)weft_integer(&agent->random, 1, 4);
    me->life = (double)weft_integer(&agent->random, 60, 90);
    society_join(here, agent);
    ((struct cell *)here->state)->occupied = true;
    weft_agent_after(agent, weft_uniform(&agent->random), look);
}

/* Tries cells at random until one is free. */
static void immigrate(struct weft_lp *here, const void *args)
{
    if (weft_agent_count(here) == 0)
        sugarscape_start(here, weft_agent_add(here, sizeof(struct citizen)), 0);
    else
        weft_region_update(here, weft_index(here->random, here->lps), 0, immigrate, args, 0);
}

static void eat(struct weft_lp *here, struct weft_agent *agent)
{
    const struct params *params = here->params;
    struct cell *cell = here->state;
    struct citizen *me = weft_agent_data(agent);
    const double harvest = sugar_in(cell, here->now);
    cell->pollution += params->pollution ? harvest + me->metabolism : 0;
    cell->harvested = here->now;
    me->sugar += harvest - me->metabolism;
    cell->occupied = me->sugar > 0 && ++me->age < me->life && society_live(here, agent);
    if (cell->occupied) {
        weft_agent_after(agent, 1, look);
        return;
    }
    WEFT_OBSERVE(here, LIFESPAN, me->age);
    if (!params->reproduction)
        immigrate(here, NULL);
    weft_agent_remove(agent);
}

/* The small random part settles ties. */
static double appeal(struct weft_lp *here, const struct cell *cell)
{
    return sugar_in(cell, here->now) / (1 + cell->pollution) + 1e-9 * weft_uniform(here->random);
}

static void look(struct weft_lp *here, struct weft_agent *agent)
{
    uint32_t to = here->id;
    double best = appeal(here, here->state);
    WEFT_FOR_NEIGHBOURS(here, const struct cell *cell) {
        const double value = cell->occupied ? -1 : appeal(here, cell);
        to = value > best ? weft_neighbour_region(here, cell) : to;
        best = fmax(best, value);
    }
    ((struct cell *)here->state)->occupied = to == here->id;
    weft_agent_move(agent, to, 0, eat);
}

static double sugar_held(struct weft_lp *here)
{
    WEFT_FOR_AGENTS(here, agent)
        return ((const struct citizen *)weft_agent_data(agent))->sugar;
    return NAN;
}

static void count_wealth(struct weft_lp *here)
{
    if (weft_agent_count(here))
        weft_tally(here, (size_t)fmin(sugar_held(here), RICHEST), 1);
}

/* The Gini coefficient comes from the area under the Lorenz curve. */
static void report_wealth(struct weft_lp *here, const double *owners)
{
    double agents = 0, total = 0, area = 0;
    for (uint32_t sugar = 0; sugar <= RICHEST; sugar++) {
        area += owners[sugar] * (2 * total + owners[sugar] * sugar);
        agents += owners[sugar];
        total += owners[sugar] * sugar;
    }
    WEFT_ROW(here, 1, here->now, agents, total / agents, 1 - area / (agents * total));
}

static void setup(struct weft_setup *setup)
{
    struct params *params = setup->params;
    const struct weft_grid land = params->map ? weft_input_grid(setup, params->map, 0, 20) : HILLS;
    params->capacities = land.values;
    const struct weft_shape torus = {WEFT_SQUARES_4, land.width, land.height, true, 0};
    weft_setup_regions(setup, &(struct weft_regions){.topology = weft_topology_new(setup, &torus),
                                                     .published = sizeof(struct cell),
                                                     .agents = params->agents,
                                                     .capacity = 1,
                                                     .agent_size = sizeof(struct citizen),
                                                     .start = sugarscape_start});
    weft_setup_census(setup, &(struct weft_census){10, RICHEST + 1, count_wealth, report_wealth});
    setup->duration = 500;
}

static void init(struct weft_lp *here)
{
    const double *map = ((const struct params *)here->params)->capacities;
    const struct weft_xy at = weft_topology_xy(weft_topology_of(here), here->id);
    const double to_peak = fmin(hypot(at.x - 37, at.y - 12), hypot(at.x - 12, at.y - 37));
    const double capacity = map ? map[here->id] : fmax(0, 4 - floor(to_peak / 5.5));
    *(struct cell *)here->state = (struct cell){capacity, -INFINITY, 0, false};
}

static void finish(struct weft_lp *here)
{
    const struct cell *cell = here->state;
    WEFT_ROW(here, 0, here->id, sugar_in(cell, here->now), cell->pollution, society_checksum(here));
}

static const struct weft_measure measures[MEASURES + 1] = {
    [LIFESPAN] = {"lifespan", NULL, WEFT_MEAN, "age at death", false},
    [BIRTHS] = {"births", NULL, WEFT_COUNT, "births so far", false},
    [PRICE] = {"price", NULL, WEFT_MEAN, "spice paid for a unit of sugar", false},
    [INFECTIONS] = {"infections", NULL, WEFT_COUNT, "diseases caught from others so far", false},
    [WEALTH_MAP] = {"citizens", sugar_held, WEFT_MAP, "sugar of the citizen in each cell", false},
};

static const struct weft_table tables[] = {
    {"cells", "cell,sugar,pollution,checksum", "each cell at the end, and its citizen"},
    {"wealth", "time,agents,mean,gini", "the citizens' sugar, every 10 steps"},
    {0}};

WEFT_MODEL(sugarscape_model) = {
    .name = "sugarscape",
    .help = "citizens who live on sugar and grow unequal\nWithout --until, a run ends at 500.",
    .params =
        (const struct weft_param[]){
            WEFT_INTEGER(struct params, agents, 400, 1, 1e9, "citizens at the start"),
            WEFT_FILE(struct params, map, "rows of each cell's capacity, in place of two hills"),
            WEFT_FLAG(struct params, pollution, false, "eating pollutes a cell"),
            WEFT_FLAG(struct params, reproduction, false, "births in place of newcomers"),
            WEFT_FLAG(struct params, trade, false, "citizens need spice too, and trade for it"),
            WEFT_FLAG(struct params, disease, false, "citizens catch and overcome diseases"),
            {0},
        },
    .params_size = sizeof(struct params),
    .tables = tables,
    .measures = measures,
    .state_size = sizeof(struct cell),
    .setup = setup,
    .init = init,
    .finish = finish,
};
