/* An outbreak among people who have an age and a home, and travel to neighbouring towns. */
#include <weft/agents.h>

struct params {
    uint32_t side, residents;
    double r0, days, travel;
};

static const struct weft_param params[] = {
    WEFT_INTEGER(struct params, side, 5, 2, 300, "towns along one side of the map"),
    WEFT_INTEGER(struct params, residents, 400, 1, 1e4, "people in a town"),
    WEFT_REAL(struct params, r0, 2, 0, 20, "contacts in towns during an illness"),
    WEFT_REAL(struct params, days, 5, 0.1, 100, "mean length of an illness"),
    WEFT_REAL(struct params, travel, 0.05, 0, 1, "share of contacts that are in the next town"),
    {0},
};

struct person {
    double ill_until; /* 0 while susceptible */
    uint32_t age, home;
};

enum { ILL, CASES, AGES }; /* positions in the list of measures */

static bool is_ill(const struct weft_lp *here, struct weft_agent *agent)
{
    return ((const struct person *)weft_agent_data(agent))->ill_until > here->now;
}

static void expose(struct weft_lp *here, struct weft_agent *agent)
{
    const struct params *given = here->params;
    struct person *person = weft_agent_data(agent);
    if (person->ill_until > 0)
        return;
    person->ill_until = here->now + weft_exponential(&agent->random, given->days);
    WEFT_OBSERVE(here, CASES, 1);
    WEFT_OBSERVE(here, AGES, person->age);
}

static void meet(struct weft_lp *here, struct weft_agent *agent);

static void plan(struct weft_lp *here, struct weft_agent *agent)
{
    const struct params *given = here->params;
    const struct person *me = weft_agent_data(agent);
    const double wait = weft_exponential(&agent->random, given->days / given->r0);
    if (here->id != me->home)
        weft_agent_move(agent, me->home, wait, meet);
    else if (weft_uniform(&agent->random) < given->travel)
        weft_agent_move(agent, weft_random_neighbour(here), wait, meet);
    else
        weft_agent_after(agent, wait, meet);
}

static void meet(struct weft_lp *here, struct weft_agent *agent)
{
    if (is_ill(here, agent))
        expose(here, weft_random_agent(here, &agent->random));
    plan(here, agent);
}

static void init(struct weft_lp *here)
{
    const struct params *given = here->params;
    for (uint32_t i = 0; i < given->residents; i++) {
        struct weft_agent *agent = weft_agent_add(here, sizeof(struct person));
        struct person *me = weft_agent_data(agent);
        me->age = weft_index(&agent->random, 80);
        me->home = here->id;
        if (here->id == 0 && i < 10)
            expose(here, agent);
        plan(here, agent);
    }
}

static void setup(struct weft_setup *setup)
{
    const uint32_t side = ((const struct params *)setup->params)->side;
    const struct weft_shape map = {WEFT_SQUARES_8, .width = side, .height = side};
    weft_setup_regions(setup, &(struct weft_regions){.topology = weft_topology_new(setup, &map)});
    setup->duration = 200;
    setup->every = 1;
}

static double ill(struct weft_lp *here)
{
    double count = 0;
    WEFT_FOR_AGENTS(here, agent) {
        count += is_ill(here, agent);
    }
    return count;
}

static const struct weft_measure measures[] = {
    [ILL] = {"ill", ill, WEFT_SUM, "people who are ill", false},
    [CASES] = {"cases", NULL, WEFT_COUNT, "people who were ever ill", false},
    [AGES] = {"ages", NULL, WEFT_HISTOGRAM(0, 80, 4), "cases by age", false},
    {"spread", ill, WEFT_MAP, "people who are ill in each town", false},
    {0},
};

WEFT_MODEL(outbreak) = {
    .name = "outbreak",
    .params = params,
    .params_size = sizeof(struct params),
    .measures = measures,
    .setup = setup,
    .init = init,
};
