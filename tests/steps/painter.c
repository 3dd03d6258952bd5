#include "tests/steps/painter.h"

enum scene { PATCHES, AROUND, PAIR, LAYERS, CROWD, WRONG };
enum { CROWD_SIZE = 3000, TOP_LAYER = 5 };

struct params {
    int scene;
    uint32_t width, height, depth, wraps;
};

static enum scene scene_of(const struct weft_lp *world)
{
    return (enum scene)((const struct params *)world->params)->scene;
}

static void place(struct weft_lp *world, void *self)
{
    const struct params *params = world->params;
    struct weft_turtle *turtle = self;
    const bool is_red = turtle->id == 1;
    weft_move_to(turtle, params->width * (is_red ? 0.05 : 0.95), params->height / 2.0,
                 is_red ? TOP_LAYER - 1 : TOP_LAYER + 1);
    turtle->heading = is_red ? 0 : 90;
}

static void init(struct weft_lp *world)
{
    const bool is_crowd = scene_of(world) == CROWD;
    weft_create(0, is_crowd ? CROWD_SIZE : 2, is_crowd ? NULL : place);
    for (uint64_t id = 1; id < (is_crowd ? 200 : 2); id++)
        weft_connect(0, weft_find(id), weft_find(id + 1));
}

static void walk(struct weft_lp *world, void *self)
{
    (void)world;
    weft_forward(self, 1);
}

static void step(struct weft_lp *world)
{
    (void)world;
    weft_ask(weft_turtles(0), walk);
}

static void setup(struct weft_setup *setup)
{
    static const struct weft_breed breeds[] = {{"dots", sizeof(struct weft_turtle), false}, {0}};
    static const struct weft_breed links[] = {{"lines", sizeof(struct weft_link), false}, {0}};
    const struct params *params = setup->params;
    weft_setup_space(setup, &(struct weft_space){.width = params->width,
                                                 .height = params->height,
                                                 .depth = params->depth,
                                                 .wraps = params->wraps,
                                                 .patch_size = params->scene != PAIR,
                                                 .breeds = breeds,
                                                 .link_breeds = links,
                                                 .step = step});
    setup->duration = 5;
}

static uint32_t by_place(struct weft_lp *world, const void *patch)
{
    (void)world;
    const struct weft_vector at = weft_position(patch);
    return at.z > TOP_LAYER + 1 ? WEFT_CLEAR
                                : colour_of_cell((uint32_t)at.x, (uint32_t)at.y, (uint32_t)at.z);
}

static uint32_t by_id(struct weft_lp *world, const void *turtle)
{
    if (scene_of(world) == WRONG)
        return 0x1000000;
    return ((const struct weft_turtle *)turtle)->id == 1 ? RED : GREEN;
}

static uint32_t by_kind(struct weft_lp *world, const void *agent)
{
    (void)agent;
    return scene_of(world) == AROUND ? RED : BLUE;
}

static uint32_t by_chance(struct weft_lp *world, const void *agent)
{
    (void)agent;
    return weft_index(world->random, 1 << 24);
}

static bool is_lucky(struct weft_lp *world, const void *agent)
{
    (void)agent;
    return weft_uniform(world->random) < 0.8;
}

static double view(struct weft_lp *world)
{
    const enum scene scene = scene_of(world);
    if (scene == CROWD) {
        weft_paint(weft_with(weft_patches(), is_lucky), by_chance);
        weft_paint(weft_links(0), by_chance);
        weft_paint(weft_with(weft_turtles(0), is_lucky), by_chance);
        return 0;
    }
    if (scene == PATCHES || scene == LAYERS)
        weft_paint(weft_patches(), by_place);
    if (scene == AROUND)
        weft_paint(weft_neighbours(weft_patches(), weft_patch_at(0, 0, 0), 1), by_kind);
    if (scene == PAIR)
        weft_paint(weft_links(0), by_kind);
    if (scene >= PAIR)
        weft_paint(weft_turtles(0), by_id);
    return 0;
}

static double ticks(struct weft_lp *world)
{
    return world->now;
}

static const struct weft_param params[] = {
    WEFT_CHOICE(struct params, scene, "patches|around|pair|layers|crowd|wrong", NULL),
    WEFT_INTEGER(struct params, width, 40, 1, 1e9, NULL),
    WEFT_INTEGER(struct params, height, 40, 1, 1e9, NULL),
    WEFT_INTEGER(struct params, depth, 1, 1, 1e9, NULL),
    WEFT_INTEGER(struct params, wraps, WEFT_TORUS, 0, WEFT_TORUS, NULL),
    {0},
};

static const struct weft_measure measures[] = {
    {"view", view, WEFT_PICTURE, "the scene", false},
    {"ticks", ticks, WEFT_SUM, NULL, false},
    {0},
};

const struct weft_model painter_model = {
    .name = "painter",
    .params = params,
    .params_size = sizeof(struct params),
    .measures = measures,
    .setup = setup,
    .init = init,
};
