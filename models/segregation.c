/* Schelling's segregation: residents who have too many neighbours of the other group move on. */
#include <math.h>

#include <weft/agents.h>

struct params {
    uint32_t size, agents;
    double minority, tolerance;
    const char *topology;
};

/* A cell's state, which its neighbours see, is the group of the one who lives there. */
enum group { NOBODY, MINORITY, MAJORITY };

struct resident {
    enum group group;
    uint32_t home;
};

/* NaN for an empty cell, and for a resident without neighbours. */
static double unlike(struct weft_lp *here)
{
    const enum group *own = here->state;
    double counts[] = {[NOBODY] = 0, [MINORITY] = 0, [MAJORITY] = 0};
    WEFT_FOR_NEIGHBOURS(here, const enum group *group)
        counts[*group]++;
    const double around = counts[MINORITY] + counts[MAJORITY];
    return *own && around > 0 ? (around - counts[*own]) / around : NAN;
}

static double unhappy(struct weft_lp *here)
{
    return unlike(here) > ((const struct params *)here->params)->tolerance;
}

static double group_of(struct weft_lp *here)
{
    return *(const enum group *)here->state;
}

static void assign(struct weft_lp *here, const void *group)
{
    *(enum group *)here->state = *(const enum group *)group;
}

/* The old home is given up only once the new one is secured, so there is always a way back. */
static void move_in(struct weft_lp *here, struct weft_agent *agent)
{
    struct resident *me = weft_agent_data(agent);
    if (*(const enum group *)here->state != NOBODY) {
        weft_agent_move(agent, me->home, 0, NULL);
        return;
    }
    weft_region_update(here, me->home, 0, assign, &(enum group){NOBODY}, sizeof(enum group));
    assign(here, &me->group);
    me->home = here->id;
}

static void decide(struct weft_lp *here, struct weft_agent *agent)
{
    const double wait = weft_uniform(&agent->random);
    weft_agent_after(agent, wait, decide);
    if (unhappy(here) == 0)
        return;
    /* Each empty cell is equally likely to be the last that is planned. */
    uint32_t empty = 0;
    WEFT_FOR_NEIGHBOURS(here, const enum group *group)
        if (*group == NOBODY && weft_index(&agent->random, ++empty) == 0)
            weft_agent_move(agent, weft_neighbour_region(here, group), wait / 2, move_in);
}

static void start(struct weft_lp *here, struct weft_agent *agent, uint32_t number)
{
    const struct params *params = here->params;
    const enum group group = number + 0.5 < params->minority * params->agents ? MINORITY : MAJORITY;
    *(struct resident *)weft_agent_data(agent) = (struct resident){group, here->id};
    assign(here, &group);
    weft_agent_after(agent, weft_uniform(&agent->random), decide);
}

static void setup(struct weft_setup *setup)
{
    const struct params *params = setup->params;
    const struct weft_shape grid = {WEFT_HEXAGONS, params->size, params->size, false, 0};
    struct weft_topology *town = params->topology ? weft_topology_read(setup, params->topology)
                                                  : weft_topology_new(setup, &grid);
    weft_setup_regions(setup, &(struct weft_regions){.topology = town,
                                                     .published = sizeof(enum group),
                                                     .agents = params->agents,
                                                     .capacity = 1,
                                                     .agent_size = sizeof(struct resident),
                                                     .start = start});
    setup->duration = 100;
}

static void finish(struct weft_lp *here)
{
    WEFT_FOR_AGENTS(here, agent)
        WEFT_ROW(here, 0, here->id, agent->id, *(int *)here->state, agent->random.a >> 11);
}

static const struct weft_param params[] = {
    WEFT_INTEGER(struct params, size, 100, 1, 30000, "hexagons along each side"),
    WEFT_INTEGER(struct params, agents, 5000, 0, 1e9, "number of residents"),
    WEFT_REAL(struct params, minority, 0.4, 0, 1, "share of residents in the first group"),
    WEFT_REAL(struct params, tolerance, 0.3, 0, 1, "greatest bearable share of unlike neighbours"),
    WEFT_FILE(struct params, topology, "a topology file, in place of the hexagons"),
    {0},
};

static const struct weft_measure measures[] = {
    {"unlike", unlike, WEFT_MEAN, "share of a resident's neighbours in the other group", false},
    {"unhappy", unhappy, WEFT_SUM, "residents who want to move", false},
    {"town", group_of, WEFT_MAP_OF("empty|minority|majority"), "who lives in each cell", false},
    {0},
};

static const struct weft_table tables[] = {{"residents", "cell,id,group,stream", "at the end"},
                                           {0}};

WEFT_MODEL(segregation_model) = {
    .name = "segregation",
    .help = "Schelling's residents, who move away from too many of the other group",
    .params = params,
    .params_size = sizeof(struct params),
    .tables = tables,
    .measures = measures,
    .state_size = sizeof(enum group),
    .setup = setup,
    .finish = finish,
};
