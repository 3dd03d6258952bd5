/* Terrain-covering ant robots. A cell's state, which its neighbours see, counts its visits. */
#include <math.h>

#include <weft/agents.h>

enum { MEAN_STEP = 5, CHECK_EVERY = 100 };

struct params {
    uint32_t size, robots, visits;
    double obstacles;
    const char *topology;
};

static weft_action step;

static void visit(struct weft_lp *here, struct weft_agent *robot)
{
    ++*(uint32_t *)here->state;
    weft_agent_after(robot, weft_exponential(&robot->random, MEAN_STEP), step);
}

/* Each of the least visited neighbours is equally likely. */
static void step(struct weft_lp *here, struct weft_agent *robot)
{
    const uint32_t *least = NULL;
    uint32_t ties = 0;
    WEFT_FOR_NEIGHBOURS(here, const uint32_t *visits) {
        if (least && *visits > *least)
            continue;
        ties = least && *visits == *least ? ties + 1 : 1;
        least = weft_index(&robot->random, ties) == 0 ? visits : least;
    }
    weft_agent_move(robot, weft_neighbour_region(here, least), 0, visit);
}

static void start(struct weft_lp *here, struct weft_agent *robot, uint32_t number)
{
    (void)number;
    visit(here, robot);
}

static double visits(struct weft_lp *here)
{
    return *(const uint32_t *)here->state ? (double)*(const uint32_t *)here->state : NAN;
}

/* While a reachable cell lacks visits, so does a visited cell or a neighbour of one. */
static void count_gaps(struct weft_lp *here)
{
    const uint32_t *own = here->state;
    bool is_gap = *own < ((const struct params *)here->params)->visits;
    WEFT_FOR_NEIGHBOURS(here, const uint32_t *neighbour)
        is_gap |= *neighbour == 0;
    weft_tally(here, 0, *own > 0 && is_gap);
}

static void stop_if_covered(struct weft_lp *lp, const double *gaps)
{
    if (*gaps == 0)
        weft_stop(lp);
}

static void setup(struct weft_setup *setup)
{
    const struct params *params = setup->params;
    const struct weft_shape grid = {WEFT_SQUARES_4, params->size, params->size, false, 0};
    struct weft_topology *terrain = params->topology ? weft_topology_read(setup, params->topology)
                                                     : weft_topology_new(setup, &grid);
    struct weft_random random = weft_random_stream(setup->seed, UINT64_MAX);
    for (uint32_t cell = 0; cell < weft_topology_regions(terrain); cell++)
        if (weft_uniform(&random) < params->obstacles)
            weft_topology_set_blocked(NULL, terrain, cell, true);
    weft_setup_regions(setup, &(struct weft_regions){.topology = terrain,
                                                     .published = sizeof(uint32_t),
                                                     .agents = params->robots,
                                                     .start = start});
    weft_setup_census(setup, &(struct weft_census){CHECK_EVERY, 1, count_gaps, stop_if_covered});
    setup->duration = 1e6;
    setup->every = 500;
}

static void finish(struct weft_lp *here)
{
    WEFT_ROW(here, 0, here->id, *(const uint32_t *)here->state, weft_agent_count(here));
}

static const struct weft_param params[] = {
    WEFT_INTEGER(struct params, size, 60, 1, 30000, "cells along each side"),
    WEFT_INTEGER(struct params, robots, 48, 1, 1e9, "number of robots"),
    WEFT_INTEGER(struct params, visits, 10, 1, 1e9, "visits that every reachable cell needs"),
    WEFT_REAL(struct params, obstacles, 0, 0, 1, "probability that a cell is an obstacle"),
    WEFT_FILE(struct params, topology, "a topology file, in place of the grid"),
    {0},
};

static const struct weft_measure measures[] = {
    {"visited", visits, WEFT_COUNT, "cells that have had a visit", false},
    {"fewest", visits, WEFT_MINIMUM, "visits of the least visited of those", false},
    {"terrain", visits, WEFT_MAP, "visits that each cell has had", false},
    {0},
};

static const struct weft_table tables[] = {{"cells", "cell,visits,robots", "at the end"}, {0}};

WEFT_MODEL(tcar_model) = {
    .name = "tcar",
    .help = "ant robots that cover a terrain by going where the fewest have been",
    .params = params,
    .params_size = sizeof(struct params),
    .tables = tables,
    .measures = measures,
    .state_size = sizeof(uint32_t),
    .setup = setup,
    .finish = finish,
};
