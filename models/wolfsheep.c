/* Wolves eat sheep, and sheep eat grass. Both breed, and die when their energy is spent. */
#include <math.h>

#include <weft/steps.h>

#include "checksum.h"

enum { SHEEP, WOLVES, BREEDS };
enum { SUMMARY, TURTLES };

/* The measures that the step feeds. The first three have one for each breed. */
enum { MEALS = 0, BORN = 2, STARVED = 4, GROWN = 6, ENERGY_LOST };

static const char *const NAMES[] = {"sheep", "wolves"};

struct params {
    uint32_t sheep, wolves, size, sheep_gain, wolf_gain, regrowth;
    double sheep_breeding, wolf_breeding;
    bool list;
};

struct pasture {
    uint16_t countdown; /* there is grass at 0 */
};

struct animal {
    struct weft_turtle turtle;
    double energy;
    double prey_energy; /* this and the rest tell of its last tick, for the measures */
    bool has_eaten, is_newborn;
};

static void sow(struct weft_lp *world, void *self)
{
    const struct params *params = world->params;
    if (weft_index(world->random, 2))
        ((struct pasture *)self)->countdown =
            (uint16_t)weft_integer(world->random, 1, params->regrowth);
}

static void start(struct weft_lp *world, void *self)
{
    const struct params *params = world->params;
    struct animal *me = self;
    const uint32_t gain = me->turtle.breed == SHEEP ? params->sheep_gain : params->wolf_gain;
    me->energy = 1 + weft_index(world->random, 2 * gain);
    me->turtle.heading = NAN; /* it has none, and is painted as a dot */
    weft_move_onto(self, weft_patch_here(self));
}

static void wander(struct weft_lp *world, void *self)
{
    (void)world;
    struct animal *me = self;
    weft_move_onto(self, weft_one_of(weft_neighbours(weft_patches(), me, 1)));
    me->energy--;
    me->prey_energy = 0;
    me->has_eaten = me->is_newborn = false;
}

static void graze(struct weft_lp *world, void *self)
{
    const struct params *params = world->params;
    struct animal *me = self;
    struct pasture *here = weft_patch_here(me);
    if (here->countdown == 0) {
        here->countdown = (uint16_t)params->regrowth;
        me->energy += params->sheep_gain;
        me->has_eaten = true;
    }
}

static void hunt(struct weft_lp *world, void *self)
{
    const struct params *params = world->params;
    struct animal *me = self;
    struct animal *prey = weft_one_of(weft_here(weft_turtles(SHEEP), me));
    if (prey) {
        me->energy += params->wolf_gain;
        me->prey_energy = prey->energy;
        me->has_eaten = true;
        weft_die(&prey->turtle);
    }
}

static bool is_spent(struct weft_lp *world, const void *animal)
{
    (void)world;
    return ((const struct animal *)animal)->energy <= 0;
}

static void die_or_breed(struct weft_lp *world, void *self)
{
    const struct params *params = world->params;
    struct animal *me = self;
    const int32_t breed = me->turtle.breed;
    const double chance = breed == SHEEP ? params->sheep_breeding : params->wolf_breeding;
    if (is_spent(world, me)) {
        weft_die(self);
    } else if (weft_uniform(world->random) < chance) {
        me->energy /= 2;
        ((struct animal *)weft_hatch(breed, me))->is_newborn = true;
    }
}

static void grow(struct weft_lp *world, void *self)
{
    (void)world;
    struct pasture *me = self;
    me->countdown = (uint16_t)(me->countdown - (me->countdown > 0));
}

static bool has_eaten(struct weft_lp *world, const void *animal)
{
    (void)world;
    return ((const struct animal *)animal)->has_eaten;
}

static bool is_newborn(struct weft_lp *world, const void *animal)
{
    (void)world;
    return ((const struct animal *)animal)->is_newborn;
}

static bool is_sprouting(struct weft_lp *world, const void *pasture)
{
    (void)world;
    return ((const struct pasture *)pasture)->countdown == 1;
}

/* The energy that leaves the world with an animal's prey, and with itself if it starves. */
static double loss_of(struct weft_lp *world, const void *animal)
{
    const struct animal *me = animal;
    return me->prey_energy + (is_spent(world, me) ? me->energy : 0);
}

/* What WEFT_OBSERVE is given is worked out only if the run wants that measure. */
static void live(struct weft_lp *world, uint8_t breed, weft_command *eat)
{
    const struct weft_set animals = weft_turtles(breed);
    weft_ask(animals, wander);
    weft_ask_atomic(animals, 0, eat);
    WEFT_OBSERVE(world, MEALS + breed, weft_count(weft_with(animals, has_eaten)));
    WEFT_OBSERVE(world, STARVED + breed, weft_count(weft_with(animals, is_spent)));
    WEFT_OBSERVE(world, ENERGY_LOST, weft_of(animals, loss_of).sum);
    weft_ask(animals, die_or_breed);
    WEFT_OBSERVE(world, BORN + breed, weft_count(weft_with(animals, is_newborn)));
}

static void step(struct weft_lp *world)
{
    live(world, SHEEP, graze);
    live(world, WOLVES, hunt);
    WEFT_OBSERVE(world, GROWN, weft_count(weft_with(weft_patches(), is_sprouting)));
    weft_ask(weft_patches(), grow);
}

static void init(struct weft_lp *world)
{
    const struct params *params = world->params;
    weft_ask(weft_patches(), sow);
    weft_create(SHEEP, params->sheep, start);
    weft_create(WOLVES, params->wolves, start);
}

static void setup(struct weft_setup *setup)
{
    const struct weft_breed breeds[] = {{NAMES[SHEEP], sizeof(struct animal), false},
                                        {NAMES[WOLVES], sizeof(struct animal), false},
                                        {0}};
    const struct params *params = setup->params;
    weft_setup_space(setup, &(struct weft_space){.width = params->size,
                                                 .height = params->size,
                                                 .wraps = WEFT_TORUS,
                                                 .patch_size = sizeof(struct pasture),
                                                 .breeds = breeds,
                                                 .step = step});
    setup->duration = 100;
}

/* ---- Results */

static double sheep(struct weft_lp *world)
{
    (void)world;
    return (double)weft_count(weft_turtles(SHEEP));
}

static double wolves(struct weft_lp *world)
{
    (void)world;
    return (double)weft_count(weft_turtles(WOLVES));
}

static bool is_green(struct weft_lp *world, const void *pasture)
{
    (void)world;
    return ((const struct pasture *)pasture)->countdown == 0;
}

static double grass(struct weft_lp *world)
{
    (void)world;
    return (double)weft_count(weft_with(weft_patches(), is_green));
}

static double energy_of(struct weft_lp *world, const void *animal)
{
    (void)world;
    return ((const struct animal *)animal)->energy;
}

static double energy(struct weft_lp *world)
{
    (void)world;
    return weft_of(weft_turtles(WEFT_ALL), energy_of).sum;
}

static uint32_t pasture_colour(struct weft_lp *world, const void *pasture)
{
    return is_green(world, pasture) ? 0x4f9d45 : 0x94774f;
}

static uint32_t animal_colour(struct weft_lp *world, const void *animal)
{
    (void)world;
    return ((const struct weft_turtle *)animal)->breed == SHEEP ? 0xfdfaf0 : 0x15151c;
}

static double picture(struct weft_lp *world)
{
    (void)world;
    weft_paint(weft_patches(), pasture_colour);
    weft_paint(weft_turtles(WEFT_ALL), animal_colour);
    return 0;
}

static double check_animal(struct weft_lp *world, const void *animal)
{
    (void)world;
    const struct animal *me = animal;
    return CHECKSUM((double)me->turtle.id, me->turtle.x, me->turtle.y, me->energy, me->prey_energy,
                    me->has_eaten, me->is_newborn);
}

static double check_pasture(struct weft_lp *world, const void *pasture)
{
    (void)world;
    const struct weft_vector at = weft_position(pasture);
    return CHECKSUM(at.x, at.y, ((const struct pasture *)pasture)->countdown);
}

static void finish(struct weft_lp *world)
{
    for (int32_t breed = 0; breed < BREEDS; breed++) {
        const struct weft_totals turtles = weft_of(weft_turtles(breed), check_animal);
        WEFT_ROW(world, SUMMARY, NAMES[breed], turtles.count, turtles.sum);
    }
    const struct weft_totals patches = weft_of(weft_patches(), check_pasture);
    WEFT_ROW(world, SUMMARY, "patches", patches.count, patches.sum);
    if (((const struct params *)world->params)->list)
        WEFT_FOR(weft_turtles(WEFT_ALL), const struct animal *me)
            WEFT_ROW(world, TURTLES, me->turtle.id, me->turtle.x, me->turtle.y, me->energy,
                     NAMES[me->turtle.breed]);
}

static const struct weft_param params[] = {
    WEFT_INTEGER(struct params, sheep, 1000, 0, 1e9, "sheep at the start"),
    WEFT_INTEGER(struct params, wolves, 500, 0, 1e9, "wolves at the start"),
    WEFT_INTEGER(struct params, size, 100, 3, 65535, "patches along each side"),
    WEFT_INTEGER(struct params, sheep_gain, 5, 1, 1e6, "energy from the grass of one patch"),
    WEFT_INTEGER(struct params, wolf_gain, 13, 1, 1e6, "energy from one sheep"),
    WEFT_REAL(struct params, sheep_breeding, 0.4, 0, 1, "chance that a sheep breeds in a tick"),
    WEFT_REAL(struct params, wolf_breeding, 0.2, 0, 1, "chance that a wolf breeds in a tick"),
    WEFT_INTEGER(struct params, regrowth, 10, 1, 65535, "ticks until grass can be eaten again"),
    WEFT_FLAG(struct params, list, false, "write every animal to turtles.csv"),
    {0},
};

static const struct weft_table tables[] = {
    [SUMMARY] = {"summary", "part,count,checksum", "the state at the end, in short"},
    [TURTLES] = {"turtles", "id,x,y,energy,breed", "each animal at the end, if `list`"},
    {0},
};

static const struct weft_measure measures[] = {
    [MEALS + SHEEP] = {"eaten", NULL, WEFT_SUM, "meals of grass", false},
    [MEALS + WOLVES] = {"kills", NULL, WEFT_SUM, "sheep that wolves have eaten", false},
    [BORN + SHEEP] = {"sheep_born", NULL, WEFT_SUM, "births of sheep", false},
    [BORN + WOLVES] = {"wolves_born", NULL, WEFT_SUM, "births of wolves", false},
    [STARVED + SHEEP] = {"sheep_starved", NULL, WEFT_SUM, "sheep that have starved", false},
    [STARVED + WOLVES] = {"wolves_starved", NULL, WEFT_SUM, "wolves that have starved", false},
    [GROWN] = {"grown", NULL, WEFT_SUM, "times that a patch has grown back", true},
    [ENERGY_LOST] = {"energy_lost", NULL, WEFT_SUM, "energy that animals had as they died", true},
    {"sheep", sheep, WEFT_SUM, "living sheep", false},
    {"wolves", wolves, WEFT_SUM, "living wolves", false},
    {"grass", grass, WEFT_SUM, "patches with grass", false},
    {"energy", energy, WEFT_SUM, "energy of all living animals", false},
    {"picture", picture, WEFT_PICTURE, "white sheep and black wolves on the grass", false},
    {0},
};

WEFT_MODEL(wolfsheep_model) = {
    .name = "wolfsheep",
    .help = "wolves, sheep and grass, whose numbers rise and fall",
    .params = params,
    .params_size = sizeof(struct params),
    .tables = tables,
    .measures = measures,
    .setup = setup,
    .init = init,
    .finish = finish,
};
