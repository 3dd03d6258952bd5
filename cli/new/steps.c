/* Sheep wander, graze, breed and starve, and the grass grows back. The rates are illustrative.
 *
 * Time goes in steps. In each, `step` asks sets of agents to act, and Weft spreads them over the
 * cores. In weft_ask all act at once: each sees the world as it was, and changes only itself. In
 * weft_ask_atomic they take turns, and each may change what is within its reach. A command writes
 * to no global, and draws only from `world->random`. `weft verify` checks that. */
#include <weft/steps.h>

struct params {
    uint32_t side;
    double regrowth;
};

/* Set on the command line, as in side=500: field, default, lowest, highest, help. */
static const struct weft_param params[] = {
    WEFT_INTEGER(struct params, side, 50, 1, 10000, "patches along one side"),
    WEFT_REAL(struct params, regrowth, 0.05, 0, 1, "chance that grass is back after a step"),
    {0},
};

/* The variables of a patch and of a turtle. Both start as zeros. */
struct pasture {
    bool is_bare;
};

struct sheep {
    struct weft_turtle turtle; /* first, with the place and the heading */
    int energy;
};

enum { SHEEP }; /* positions in the list of breeds */

static const struct weft_breed breeds[] = {{"sheep", sizeof(struct sheep), false}, {0}};

static void live(struct weft_lp *world, void *self)
{
    struct sheep *me = self;
    weft_turn(&me->turtle, 90 * weft_uniform(world->random) - 45);
    weft_forward(&me->turtle, 1);
    if (--me->energy < 0) {
        weft_die(&me->turtle);
    } else if (me->energy >= 20) {
        me->energy /= 2;
        weft_hatch(SHEEP, me); /* a copy */
    }
}

static void graze(struct weft_lp *world, void *self)
{
    (void)world;
    struct sheep *me = self;
    struct pasture *pasture = weft_patch_here(me);
    me->energy += pasture->is_bare ? 0 : 4;
    pasture->is_bare = true;
}

static void regrow(struct weft_lp *world, void *self)
{
    if (weft_uniform(world->random) < ((const struct params *)world->params)->regrowth)
        ((struct pasture *)self)->is_bare = false;
}

static void step(struct weft_lp *world)
{
    (void)world;
    weft_ask(weft_turtles(SHEEP), live);
    weft_ask_atomic(weft_turtles(SHEEP), 0, graze); /* a reach of 0: its own patch */
    weft_ask(weft_patches(), regrow);
}

static void start(struct weft_lp *world, void *self)
{
    ((struct sheep *)self)->energy = (int)weft_integer(world->random, 1, 19);
}

/* Makes the first turtles, at random places. */
static void init(struct weft_lp *world)
{
    const uint32_t side = ((const struct params *)world->params)->side;
    weft_create(SHEEP, side * side / 20 + 1, start);
}

/* Once, before the run. */
static void setup(struct weft_setup *setup)
{
    const uint32_t side = ((const struct params *)setup->params)->side;
    const struct weft_space space = {
        .width = side,
        .height = side,
        .wraps = WEFT_TORUS,
        .patch_size = sizeof(struct pasture),
        .breeds = breeds,
        .step = step,
    };
    weft_setup_space(setup, &space);
    setup->duration = 100;
}

/* Called at every sample, for a column of measures.csv. */
static double flock(struct weft_lp *world)
{
    (void)world;
    return (double)weft_count(weft_turtles(SHEEP));
}

static uint32_t colour(struct weft_lp *world, const void *patch)
{
    (void)world;
    return ((const struct pasture *)patch)->is_bare ? 0x8d6e4a : 0x5aa04b;
}

/* The frames of a film in the report. */
static double paint(struct weft_lp *world)
{
    (void)world;
    weft_paint(weft_patches(), colour);
    return 0;
}

static const struct weft_measure measures[] = {
    {"sheep", flock, WEFT_SUM, "sheep alive", false},
    {"grass", paint, WEFT_PICTURE, "where the grass is", false},
    {0},
};

WEFT_MODEL(model) = {
    .name = "NAME",
    .help = "sheep that wander and graze, in steps",
    .params = params,
    .params_size = sizeof(struct params),
    .measures = measures,
    .setup = setup,
    .init = init,
};
