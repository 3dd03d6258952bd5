#include "tests/report/odd.h"

#include <math.h>

#include <weft/agents.h>

enum { COUNTS, TEXTS };

struct params {
    uint32_t width, height, agents;
    double fail, offset;
    const char *label, *topology;
};

static void wander(struct weft_lp *here, struct weft_agent *agent)
{
    const struct params *params = here->params;
    WEFT_CHECK(here, here->now < params->fail, "%s", params->label);
    ++*(uint32_t *)here->state;
    weft_agent_move(agent, weft_random_neighbour(here), weft_exponential(&agent->random, 1),
                    wander);
}

static void start(struct weft_lp *here, struct weft_agent *agent, uint32_t number)
{
    (void)number;
    wander(here, agent);
}

static void setup(struct weft_setup *setup)
{
    const struct params *params = setup->params;
    const struct weft_shape grid = {WEFT_HEXAGONS, params->width, params->height, false, 0};
    struct weft_topology *land = params->topology ? weft_topology_read(setup, params->topology)
                                                  : weft_topology_new(setup, &grid);
    weft_topology_set_blocked(NULL, land, 0, true);
    weft_setup_regions(
        setup, &(struct weft_regions){
                   .topology = land, .agents = params->agents, .other_lps = 1, .start = start});
    weft_setup_note(setup, "%s", params->label);
    setup->duration = 10;
}

static double visits(struct weft_lp *here)
{
    return *(const uint32_t *)here->state ? (double)*(const uint32_t *)here->state : NAN;
}

static double parity(struct weft_lp *here)
{
    return *(const uint32_t *)here->state % 2 + ((const struct params *)here->params)->offset;
}

static double extreme(struct weft_lp *here)
{
    static const double values[] = {NAN, INFINITY, 1.7e308, -1.7e308, -INFINITY, 5e-324};
    return here->id == 0 ? values[(size_t)here->now % 6] : NAN;
}

static double nothing(struct weft_lp *here)
{
    (void)here;
    return NAN;
}

static void finish(struct weft_lp *here)
{
    if (!isnan(visits(here)))
        WEFT_ROW(here, COUNTS, here->id, visits(here));
    if (here->id == 0)
        WEFT_ROW(here, TEXTS, ((const struct params *)here->params)->label, -1);
}

const struct weft_model odd_model = {
    .name = "odd",
    .help = MARKUP,
    .params =
        (const struct weft_param[]){
            WEFT_INTEGER(struct params, width, 6, 1, 1000, MARKUP),
            WEFT_INTEGER(struct params, height, 4, 1, 1000, NULL),
            WEFT_INTEGER(struct params, agents, 12, 1, 1000, NULL),
            WEFT_REAL(struct params, fail, INFINITY, 0, INFINITY, NULL),
            WEFT_REAL(struct params, offset, 0, -9, 9, NULL),
            WEFT_TEXT(struct params, label, MARKUP "\xff", NULL),
            WEFT_FILE(struct params, topology, NULL),
            {0},
        },
    .params_size = sizeof(struct params),
    .tables = (const struct weft_table[]){{"counts", "lp,count", MARKUP},
                                          {"texts", "<b>text,number", NULL},
                                          {0}},
    .measures =
        (const struct weft_measure[]){
            {"visits", visits, WEFT_MAP, MARKUP, false},
            {"parity", parity, WEFT_MAP_OF("even|" MARKUP), NULL, false},
            {"mean", visits, WEFT_MEAN, MARKUP, false},
            {"extreme", extreme, WEFT_MAXIMUM, NULL, false},
            {"nothing", nothing, WEFT_MEAN, NULL, false},
            {"spread", visits, WEFT_HISTOGRAM(2, 6, 4), NULL, false},
            {0},
        },
    .state_size = sizeof(uint32_t),
    .setup = setup,
    .finish = finish,
};
