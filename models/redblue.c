/* Turtles that walk on a torus, and turn left on red patches and right on blue ones. */
#include <weft/steps.h>

#include "checksum.h"

enum { WALKERS };
enum { SUMMARY, TURTLES, PATCHES };
enum { BLACK, RED, BLUE };

struct params {
    uint32_t turtles, size;
    double red, blue, angle;
    bool list;
};

struct tile {
    uint8_t colour;
};

static void dye(struct weft_lp *world, void *self)
{
    const struct params *params = world->params;
    const double lot = weft_uniform(world->random);
    struct tile *me = self;
    if (lot < params->red + params->blue)
        me->colour = lot < params->red ? RED : BLUE;
}

static uint8_t colour_at(const void *agent)
{
    return ((const struct tile *)weft_patch_here(agent))->colour;
}

static void walk(struct weft_lp *world, void *self)
{
    const struct params *params = world->params;
    weft_forward(self, 1);
    const uint8_t colour = colour_at(self);
    if (colour != BLACK)
        weft_turn(self, colour == RED ? -params->angle : params->angle);
}

static void step(struct weft_lp *world)
{
    (void)world;
    weft_ask(weft_turtles(WALKERS), walk);
}

static void init(struct weft_lp *world)
{
    weft_ask(weft_patches(), dye);
    weft_create(WALKERS, ((const struct params *)world->params)->turtles, NULL);
}

static void setup(struct weft_setup *setup)
{
    static const struct weft_breed breeds[] = {{"walkers", sizeof(struct weft_turtle), false}, {0}};
    const struct params *params = setup->params;
    if (params->red + params->blue > 1)
        weft_setup_reject(setup, "`red` and `blue` add up to %g of the patches; give at most 1",
                          params->red + params->blue);
    weft_setup_space(setup, &(struct weft_space){.width = params->size,
                                                 .height = params->size,
                                                 .wraps = WEFT_TORUS,
                                                 .patch_size = sizeof(struct tile),
                                                 .breeds = breeds,
                                                 .step = step});
    setup->duration = 1000;
}

/* ---- Results */

static bool is_on_red(struct weft_lp *world, const void *turtle)
{
    (void)world;
    return colour_at(turtle) == RED;
}

static bool is_on_blue(struct weft_lp *world, const void *turtle)
{
    (void)world;
    return colour_at(turtle) == BLUE;
}

static double on_red(struct weft_lp *world)
{
    (void)world;
    return (double)weft_count(weft_with(weft_turtles(WALKERS), is_on_red));
}

static double on_blue(struct weft_lp *world)
{
    (void)world;
    return (double)weft_count(weft_with(weft_turtles(WALKERS), is_on_blue));
}

static uint32_t tile_colour(struct weft_lp *world, const void *tile)
{
    static const uint32_t COLOURS[] = {[BLACK] = 0x12141c, [RED] = 0xb5363f, [BLUE] = 0x2f62c4};
    (void)world;
    return COLOURS[((const struct tile *)tile)->colour];
}

static uint32_t walker_colour(struct weft_lp *world, const void *walker)
{
    (void)world;
    (void)walker;
    return 0xfff3c4;
}

static double picture(struct weft_lp *world)
{
    (void)world;
    weft_paint(weft_patches(), tile_colour);
    weft_paint(weft_turtles(WALKERS), walker_colour);
    return 0;
}

static double check_walker(struct weft_lp *world, const void *walker)
{
    (void)world;
    const struct weft_turtle *me = walker;
    return CHECKSUM((double)me->id, me->x, me->y, me->heading);
}

static double check_tile(struct weft_lp *world, const void *tile)
{
    (void)world;
    const struct weft_vector at = weft_position(tile);
    return CHECKSUM(at.x, at.y, ((const struct tile *)tile)->colour);
}

static void finish(struct weft_lp *world)
{
    const struct weft_totals turtles = weft_of(weft_turtles(WALKERS), check_walker);
    const struct weft_totals patches = weft_of(weft_patches(), check_tile);
    WEFT_ROW(world, SUMMARY, "walkers", turtles.count, turtles.sum);
    WEFT_ROW(world, SUMMARY, "patches", patches.count, patches.sum);
    if (!((const struct params *)world->params)->list)
        return;
    WEFT_FOR(weft_turtles(WALKERS), const struct weft_turtle *me)
        WEFT_ROW(world, TURTLES, me->id, me->x, me->y, me->heading);
    WEFT_FOR(weft_patches(), const struct tile *tile) {
        const struct weft_vector at = weft_position(tile);
        if (tile->colour != BLACK)
            WEFT_ROW(world, PATCHES, (int)at.x, (int)at.y, tile->colour == RED ? "red" : "blue");
    }
}

static const struct weft_param params[] = {
    WEFT_INTEGER(struct params, turtles, 1000, 0, 1e9, "number of turtles"),
    WEFT_INTEGER(struct params, size, 100, 1, 65535, "patches along each side"),
    WEFT_REAL(struct params, red, 0.1, 0, 1, "chance that a patch is red"),
    WEFT_REAL(struct params, blue, 0.1, 0, 1, "chance that a patch is blue"),
    WEFT_REAL(struct params, angle, 30, 0, 180, "degrees of a turn"),
    WEFT_FLAG(struct params, list, false, "write every turtle and coloured patch to a table"),
    {0},
};

static const struct weft_table tables[] = {
    [SUMMARY] = {"summary", "part,count,checksum", "the state at the end, in short"},
    [TURTLES] = {"turtles", "id,x,y,heading", "each turtle at the end, if `list`"},
    [PATCHES] = {"patches", "x,y,colour", "the red and the blue patches, if `list`"},
    {0},
};

static const struct weft_measure measures[] = {
    {"on_red", on_red, WEFT_SUM, "turtles on red patches", false},
    {"on_blue", on_blue, WEFT_SUM, "turtles on blue patches", false},
    {"picture", picture, WEFT_PICTURE, "the turtles on their patches", false},
    {0},
};

WEFT_MODEL(redblue_model) = {
    .name = "redblue",
    .help = "turtles that turn left on red patches and right on blue ones",
    .params = params,
    .params_size = sizeof(struct params),
    .tables = tables,
    .measures = measures,
    .setup = setup,
    .init = init,
    .finish = finish,
};
