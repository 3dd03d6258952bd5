/* Sheep graze, breed, starve, and walk to grass that they can see. The rates are illustrative.
 *
 * Space is cut into regions, and an agent lives in one at a time. Whatever is scheduled names the
 * function that is to run. Weft may run one early and undo it. So it changes only its own region's
 * state and agents, draws only from their streams, and writes results only through Weft.
 * `weft verify` checks that. */
#include <weft/agents.h>

struct params {
    uint32_t side;
    double regrowth;
};

/* Set on the command line, as in side=50: field, default, lowest, highest, help. */
static const struct weft_param params[] = {
    WEFT_INTEGER(struct params, side, 16, 1, 10000, "fields along one side"),
    WEFT_REAL(struct params, regrowth, 5, 0.1, 1000, "time until grass is back"),
    {0},
};

/* The state of a region, and the data that an agent carries. Both start as zeros. */
struct field {
    bool is_bare;
};

struct sheep {
    int energy;
};

static void regrow(struct weft_lp *here, const void *args)
{
    (void)args;
    ((struct field *)here->state)->is_bare = false;
}

/* One of the green neighbours by lot, or else any. */
static uint32_t next_field(struct weft_lp *here)
{
    uint32_t choice = weft_random_neighbour(here), green = 0;
    WEFT_FOR_NEIGHBOURS(here, const struct field *field) {
        if (!field->is_bare && weft_index(here->random, ++green) == 0)
            choice = weft_neighbour_region(here, field);
    }
    return choice;
}

static void graze(struct weft_lp *here, struct weft_agent *agent)
{
    const struct params *given = here->params;
    struct field *field = here->state;
    struct sheep *me = weft_agent_data(agent);
    me->energy += field->is_bare ? -1 : 2;
    if (!field->is_bare)
        weft_region_update(here, here->id, given->regrowth, regrow, NULL, 0);
    field->is_bare = true;

    if (me->energy < 0) {
        weft_agent_remove(agent);
        return;
    }
    if (me->energy > 8) {
        me->energy = 4;
        weft_agent_after(weft_agent_add(here, sizeof *me), 1, graze);
    }
    /* It leaves after this delay, and grazes where it arrives. */
    weft_agent_move(agent, next_field(here), weft_exponential(&agent->random, 1), graze);
}

/* Once for each of the first agents. */
static void start(struct weft_lp *here, struct weft_agent *agent, uint32_t number)
{
    (void)here, (void)number;
    weft_agent_after(agent, weft_uniform(&agent->random), graze);
}

/* Once, before the run. */
static void setup(struct weft_setup *setup)
{
    const uint32_t side = ((const struct params *)setup->params)->side;
    const struct weft_shape torus = {WEFT_SQUARES_8, side, side, .wraps = true};
    const struct weft_regions regions = {
        .topology = weft_topology_new(setup, &torus),
        .published = sizeof(struct field), /* what the neighbours see of a region's state */
        .agents = side * side / 4 + 1,
        .agent_size = sizeof(struct sheep),
        .start = start,
    };
    weft_setup_regions(setup, &regions);
    setup->duration = 50;
}

/* Each region gives its value at every sample. */
static double flock(struct weft_lp *here)
{
    return weft_agent_count(here);
}

static const struct weft_measure measures[] = {
    {"sheep", flock, WEFT_SUM, "sheep alive", false},
    {"flocks", flock, WEFT_MAP, "sheep in each field", false},
    {0},
};

WEFT_MODEL(model) = {
    .name = "NAME",
    .help = "sheep that look for grass",
    .params = params,
    .params_size = sizeof(struct params),
    .measures = measures,
    .state_size = sizeof(struct field),
    .setup = setup,
};
