/* Heat bugs: each warms its patch, and walks toward the temperature that it likes. */
#include <math.h>

#include <weft/steps.h>

enum { BUGS, PATCHES_A_BUG = 100, HOTTEST = 32000 };

struct params {
    uint32_t bugs, size;
    double restless, retention;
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

static void step(struct weft_lp *world)
{
    weft_ask(weft_turtles(BUGS), walk);
    weft_ask_atomic(weft_turtles(BUGS), 0, warm);
    weft_diffuse(HEAT, 8.0 / 9, ((const struct params *)world->params)->retention);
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

static double mean_heat(struct weft_lp *world)
{
    (void)world;
    return weft_field_totals(HEAT).mean;
}

static double discomfort(struct weft_lp *world, const void *bug)
{
    (void)world;
    return fabs(((const struct patch *)weft_patch_here(bug))->heat -
                ((const struct bug *)bug)->ideal);
}

static double mean_discomfort(struct weft_lp *world)
{
    (void)world;
    return weft_of(weft_turtles(BUGS), discomfort).mean;
}

static const struct weft_param params[] = {
    WEFT_INTEGER(struct params, bugs, 6250, 1, 4e7, "number of bugs"),
    WEFT_INTEGER(struct params, size, 0, 0, 65535, "patches along each side; 0 for 100 a bug"),
    WEFT_REAL(struct params, restless, 0.1, 0, 1, "chance that a move is random"),
    WEFT_REAL(struct params, retention, 0.993, 0, 1, "share of the heat that outlasts a step"),
    {0},
};

static const struct weft_measure measures[] = {
    {"heat", mean_heat, WEFT_MEAN, "mean heat of a patch", false},
    {"discomfort", mean_discomfort, WEFT_MEAN, "mean distance from a bug's ideal heat", false},
    {0},
};

WEFT_MODEL(heatbugs_model) = {
    .name = "heatbugs",
    .help = "Bugs that give off heat, and gather where it suits them",
    .params = params,
    .params_size = sizeof(struct params),
    .measures = measures,
    .setup = setup,
    .init = init,
};
