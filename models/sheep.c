/* Sheep that wander over a torus and compete for grass, which grows back. */
#include <weft/steps.h>

#include "checksum.h"

enum { SHEEP };
enum { SUMMARY, TURTLES };

struct params {
    uint32_t turtles, size, gain, regrowth;
    bool list;
};

struct pasture {
    bool is_green;
    uint16_t countdown;
    uint32_t crops; /* times that it has grown back */
};

struct sheep {
    struct weft_turtle turtle;
    double energy, meals;
};

static void sow(struct weft_lp *world, void *self)
{
    const struct params *params = world->params;
    struct pasture *me = self;
    me->countdown = (uint16_t)weft_index(world->random, params->regrowth);
    me->is_green = weft_index(world->random, 2);
}

static void start(struct weft_lp *world, void *self)
{
    const struct params *params = world->params;
    ((struct sheep *)self)->energy = weft_index(world->random, 2 * params->gain);
}

static void wander(struct weft_lp *world, void *self)
{
    const double right = weft_index(world->random, 50);
    weft_turn(self, right - weft_index(world->random, 50));
    weft_forward(self, 1);
    ((struct sheep *)self)->energy--;
}

static void graze(struct weft_lp *world, void *self)
{
    const struct params *params = world->params;
    struct sheep *me = self;
    struct pasture *here = weft_patch_here(me);
    if (here->is_green) {
        here->is_green = false;
        me->energy += params->gain;
        me->meals++;
    }
}

static void grow(struct weft_lp *world, void *self)
{
    const struct params *params = world->params;
    struct pasture *me = self;
    if (!me->is_green && me->countdown == 0)
        *me = (struct pasture){true, (uint16_t)params->regrowth, me->crops + 1};
    else if (!me->is_green)
        me->countdown--;
}

/* Only grazing changes something other than the agent itself, so only it needs turns. */
static void step(struct weft_lp *world)
{
    (void)world;
    weft_ask(weft_turtles(SHEEP), wander);
    weft_ask_atomic(weft_turtles(SHEEP), 0, graze);
    weft_ask(weft_patches(), grow);
}

static void init(struct weft_lp *world)
{
    weft_ask(weft_patches(), sow);
    weft_create(SHEEP, ((const struct params *)world->params)->turtles, start);
}

static void setup(struct weft_setup *setup)
{
    static const struct weft_breed breeds[] = {{"sheep", sizeof(struct sheep), false}, {0}};
    const struct params *params = setup->params;
    weft_setup_space(setup, &(struct weft_space){.width = params->size,
                                                 .height = params->size,
                                                 .wraps = WEFT_TORUS,
                                                 .patch_size = sizeof(struct pasture),
                                                 .breeds = breeds,
                                                 .step = step});
    setup->duration = 1000;
}

/* ---- Results */

static bool is_green(struct weft_lp *world, const void *pasture)
{
    (void)world;
    return ((const struct pasture *)pasture)->is_green;
}

static double crops_of(struct weft_lp *world, const void *pasture)
{
    (void)world;
    return ((const struct pasture *)pasture)->crops;
}

static double meals_of(struct weft_lp *world, const void *sheep)
{
    (void)world;
    return ((const struct sheep *)sheep)->meals;
}

static double energy_of(struct weft_lp *world, const void *sheep)
{
    (void)world;
    return ((const struct sheep *)sheep)->energy;
}

static double grass(struct weft_lp *world)
{
    (void)world;
    return (double)weft_count(weft_with(weft_patches(), is_green));
}

static double grown(struct weft_lp *world)
{
    (void)world;
    return weft_of(weft_patches(), crops_of).sum;
}

static double eaten(struct weft_lp *world)
{
    (void)world;
    return weft_of(weft_turtles(SHEEP), meals_of).sum;
}

static double energy(struct weft_lp *world)
{
    (void)world;
    return weft_of(weft_turtles(SHEEP), energy_of).sum;
}

static uint32_t pasture_colour(struct weft_lp *world, const void *pasture)
{
    return is_green(world, pasture) ? 0x4f9d45 : 0x6b5138;
}

static uint32_t sheep_colour(struct weft_lp *world, const void *sheep)
{
    (void)world;
    (void)sheep;
    return 0xfdfaf0;
}

static double picture(struct weft_lp *world)
{
    (void)world;
    weft_paint(weft_patches(), pasture_colour);
    weft_paint(weft_turtles(SHEEP), sheep_colour);
    return 0;
}

static double check_sheep(struct weft_lp *world, const void *sheep)
{
    const struct weft_turtle *turtle = sheep;
    return CHECKSUM((double)turtle->id, turtle->x, turtle->y, turtle->heading,
                    energy_of(world, sheep), meals_of(world, sheep));
}

static double check_pasture(struct weft_lp *world, const void *pasture)
{
    (void)world;
    const struct pasture *me = pasture;
    const struct weft_vector at = weft_position(me);
    return CHECKSUM(at.x, at.y, me->is_green, me->countdown, me->crops);
}

static void finish(struct weft_lp *world)
{
    const struct weft_totals turtles = weft_of(weft_turtles(SHEEP), check_sheep);
    const struct weft_totals patches = weft_of(weft_patches(), check_pasture);
    WEFT_ROW(world, SUMMARY, "sheep", turtles.count, turtles.sum);
    WEFT_ROW(world, SUMMARY, "patches", patches.count, patches.sum);
    if (((const struct params *)world->params)->list)
        WEFT_FOR(weft_turtles(SHEEP), const struct sheep *me)
            WEFT_ROW(world, TURTLES, me->turtle.id, me->turtle.x, me->turtle.y, me->turtle.heading,
                     me->energy, me->meals);
}

static const struct weft_param params[] = {
    WEFT_INTEGER(struct params, turtles, 1000, 0, 1e9, "number of sheep"),
    WEFT_INTEGER(struct params, size, 100, 1, 65535, "patches along each side"),
    WEFT_INTEGER(struct params, gain, 4, 1, 1e6, "energy from the grass of one patch"),
    WEFT_INTEGER(struct params, regrowth, 30, 1, 65535, "ticks for which eaten grass stays away"),
    WEFT_FLAG(struct params, list, false, "write every sheep to turtles.csv"),
    {0},
};

static const struct weft_table tables[] = {
    [SUMMARY] = {"summary", "part,count,checksum", "the state at the end, in short"},
    [TURTLES] = {"turtles", "id,x,y,heading,energy,meals", "each sheep at the end, if `list`"},
    {0},
};

static const struct weft_measure measures[] = {
    {"grass", grass, WEFT_SUM, "green patches", false},
    {"grown", grown, WEFT_SUM, "times that a patch has grown back", false},
    {"eaten", eaten, WEFT_SUM, "meals that the sheep have had", false},
    {"energy", energy, WEFT_SUM, "energy of all the sheep", false},
    {"picture", picture, WEFT_PICTURE, "white sheep on grass and bare earth", false},
    {0},
};

WEFT_MODEL(sheep_model) = {
    .name = "sheep",
    .help = "sheep that wander and compete for grass",
    .params = params,
    .params_size = sizeof(struct params),
    .tables = tables,
    .measures = measures,
    .setup = setup,
    .init = init,
    .finish = finish,
};
