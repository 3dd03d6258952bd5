/* Heat bugs: each warms its patch, and walks toward the temperature that it likes. */
#include <math.h>

#include <weft/steps.h>

#include "checksum.h"

enum { BUGS, PATCHES_A_BUG = 100, HOTTEST = 32000 };
enum { SUMMARY, TURTLES };
enum { ADDED, CAPPED, COOLED };

struct params {
    uint32_t bugs, size;
    double restless, retention;
    bool list;
};

struct patch {
    double heat;
};

struct bug {
    struct weft_turtle turtle;
    float ideal, output;
};

#define HEAT WEFT_FIELD(struct patch, heat)

static void start(struct weft_lp *world, void *self)
{
    struct bug *bug = self;
    bug->ideal = (float)(17000 + 14000 * weft_uniform(world->random));
    bug->output = (float)(6000 + 4000 * weft_uniform(world->random));
    bug->turtle.heading = NAN; /* it has none, and is painted as a dot */
    weft_move_onto(self, weft_patch_here(self));
}

/* The first of equally good neighbours wins, counted from one that is drawn at random. */
static void walk(struct weft_lp *world, void *self)
{
    static const int8_t WAYS[][2] = {{-1, -1}, {0, -1}, {1, -1}, {-1, 0},
                                     {1, 0},   {-1, 1}, {0, 1},  {1, 1}};
    const struct params *params = world->params;
    const struct bug *bug = self;
    const struct patch *here = weft_patch_here(self);
    const uint32_t first = weft_index(world->random, 8);
    uint32_t best = first;
    if (weft_uniform(world->random) >= params->restless) {
        const double sign = here->heat > bug->ideal ? -1 : 1;
        double liking[8], most = -INFINITY;
        uint32_t count = 0;
        WEFT_FOR(weft_neighbours(weft_patches(), self, 1), const struct patch *patch)
            liking[count++] = sign * patch->heat;
        for (uint32_t i = first; i < first + count; i++) {
            best = liking[i % 8] > most ? i % 8 : best;
            most = liking[i % 8] > most ? liking[i % 8] : most;
        }
    }
    weft_move_to(self, bug->turtle.x + WAYS[best][0], bug->turtle.y + WAYS[best][1], 0);
}

static void warm(struct weft_lp *world, void *self)
{
    (void)world;
    struct patch *patch = weft_patch_here(self);
    const double heat = patch->heat + ((const struct bug *)self)->output;
    patch->heat = heat < HOTTEST ? heat : HOTTEST;
}

static double heat_under(const void *bug)
{
    return ((const struct patch *)weft_patch_here(bug))->heat;
}

static double output_of(struct weft_lp *world, const void *bug)
{
    (void)world;
    return ((const struct bug *)bug)->output;
}

/* The bug's share of the heat that its patch is about to lose to the cap. */
static double excess_of(struct weft_lp *world, const void *bug)
{
    const struct weft_totals others = weft_of(weft_here(weft_turtles(BUGS), bug), output_of);
    const double heat = heat_under(bug) + output_of(world, bug) + others.sum;
    return fmax(heat - HOTTEST, 0) / (double)(others.count + 1);
}

/* What WEFT_OBSERVE is given is worked out only if the run wants that measure. */
static void step(struct weft_lp *world)
{
    const struct params *params = world->params;
    weft_ask(weft_turtles(BUGS), walk);
    WEFT_OBSERVE(world, ADDED, weft_of(weft_turtles(BUGS), output_of).sum);
    WEFT_OBSERVE(world, CAPPED, weft_of(weft_turtles(BUGS), excess_of).sum);
    weft_ask_atomic(weft_turtles(BUGS), 0, warm);
    WEFT_OBSERVE(world, COOLED, (1 - params->retention) * weft_field_totals(HEAT).sum);
    weft_diffuse(HEAT, 8.0 / 9, params->retention);
}

static void init(struct weft_lp *world)
{
    weft_create(BUGS, ((const struct params *)world->params)->bugs, start);
}

static void setup(struct weft_setup *setup)
{
    static const struct weft_breed breeds[] = {{"bugs", sizeof(struct bug), false}, {0}};
    const struct params *params = setup->params;
    const uint32_t size =
        params->size ? params->size : (uint32_t)sqrt((double)PATCHES_A_BUG * params->bugs);
    if (size < 3)
        weft_setup_reject(setup, "size: a bug needs 8 neighbours; give 3 or more");
    weft_setup_space(setup, &(struct weft_space){.width = size,
                                                 .height = size,
                                                 .wraps = WEFT_TORUS,
                                                 .patch_size = sizeof(struct patch),
                                                 .breeds = breeds,
                                                 .step = step});
    setup->duration = 500;
    setup->every = 10;
}

/* ---- Results */

static double held(struct weft_lp *world)
{
    (void)world;
    return weft_field_totals(HEAT).sum;
}

static double mean_heat(struct weft_lp *world)
{
    (void)world;
    return weft_field_totals(HEAT).mean;
}

static double discomfort(struct weft_lp *world, const void *bug)
{
    (void)world;
    return fabs(heat_under(bug) - ((const struct bug *)bug)->ideal);
}

static double mean_discomfort(struct weft_lp *world)
{
    (void)world;
    return weft_of(weft_turtles(BUGS), discomfort).mean;
}

static uint32_t patch_colour(struct weft_lp *world, const void *patch)
{
    (void)world;
    return weft_shade(0xe8500f, ((const struct patch *)patch)->heat, 0, HOTTEST);
}

static uint32_t bug_colour(struct weft_lp *world, const void *bug)
{
    (void)world;
    return heat_under(bug) > ((const struct bug *)bug)->ideal ? 0xffffff : 0x8fe3ff;
}

static double picture(struct weft_lp *world)
{
    (void)world;
    weft_paint(weft_patches(), patch_colour);
    weft_paint(weft_turtles(BUGS), bug_colour);
    return 0;
}

static double check_bug(struct weft_lp *world, const void *bug)
{
    (void)world;
    const struct bug *me = bug;
    return CHECKSUM((double)me->turtle.id, me->turtle.x, me->turtle.y, me->ideal, me->output,
                    heat_under(me));
}

/* The patches are too many to ask one by one. Their totals stand for them, with the heat under
 * each bug. */
static void finish(struct weft_lp *world)
{
    const struct weft_totals turtles = weft_of(weft_turtles(BUGS), check_bug);
    const struct weft_totals heat = weft_field_totals(HEAT);
    WEFT_ROW(world, SUMMARY, "bugs", turtles.count, turtles.sum);
    WEFT_ROW(world, SUMMARY, "patches", heat.count, CHECKSUM(heat.sum, heat.minimum, heat.maximum));
    if (((const struct params *)world->params)->list)
        WEFT_FOR(weft_turtles(BUGS), const struct bug *me)
            WEFT_ROW(world, TURTLES, me->turtle.id, me->turtle.x, me->turtle.y, me->ideal,
                     me->output, heat_under(me));
}

static const struct weft_param params[] = {
    WEFT_INTEGER(struct params, bugs, 6250, 1, 4e7, "number of bugs"),
    WEFT_INTEGER(struct params, size, 0, 0, 65535, "patches along each side; 0 for 100 a bug"),
    WEFT_REAL(struct params, restless, 0.1, 0, 1, "chance that a move is random"),
    WEFT_REAL(struct params, retention, 0.993, 0, 1, "share of the heat that outlasts a step"),
    WEFT_FLAG(struct params, list, false, "write every bug to turtles.csv"),
    {0},
};

static const struct weft_table tables[] = {
    [SUMMARY] = {"summary", "part,count,checksum", "the state at the end, in short"},
    [TURTLES] = {"turtles", "id,x,y,ideal,output,heat", "each bug at the end, if `list`"},
    {0},
};

static const struct weft_measure measures[] = {
    [ADDED] = {"added", NULL, WEFT_SUM, "heat that the bugs have given off", true},
    [CAPPED] = {"capped", NULL, WEFT_SUM, "heat that was lost to the cap", true},
    [COOLED] = {"cooled", NULL, WEFT_SUM, "heat that the patches have lost by cooling", true},
    {"held", held, WEFT_SUM, "heat in all the patches", true},
    {"heat", mean_heat, WEFT_MEAN, "mean heat of a patch", false},
    {"discomfort", mean_discomfort, WEFT_MEAN, "mean distance from a bug's ideal heat", false},
    {"picture", picture, WEFT_PICTURE, "the heat, and bugs: blue if cold, white if hot", false},
    {0},
};

WEFT_MODEL(heatbugs_model) = {
    .name = "heatbugs",
    .help = "bugs that give off heat, and gather where it suits them",
    .params = params,
    .params_size = sizeof(struct params),
    .tables = tables,
    .measures = measures,
    .setup = setup,
    .init = init,
    .finish = finish,
};
