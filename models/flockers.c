/* Reynolds's birds, which keep apart, keep together and fly as their neighbours do. */
#include <math.h>

#include <weft/steps.h>

#include "checksum.h"

enum { BIRDS };
enum { SUMMARY, TURTLES };

struct params {
    uint32_t birds, size;
    double radius, speed, dead;
    bool list;
};

struct bird {
    struct weft_turtle turtle;
    double dx, dy; /* its last move */
    bool is_still;
};

static void start(struct weft_lp *world, void *self)
{
    (void)world;
    struct bird *me = self;
    me->turtle.heading = NAN; /* dx and dy stand for it; it is painted as a dot */
}

static void start_dead(struct weft_lp *world, void *self)
{
    start(world, self);
    ((struct bird *)self)->is_still = true;
}

/* In the direction of (x, y), or nothing if that has none. */
static struct weft_vector scaled(double x, double y, double length)
{
    const double squared = x * x + y * y;
    const double factor = squared > 0 ? length / sqrt(squared) : 0;
    return (struct weft_vector){x * factor, y * factor, 0};
}

static void fly(struct weft_lp *world, void *self)
{
    const struct params *params = world->params;
    struct bird *me = self;
    if (me->is_still)
        return;
    struct weft_vector crowding = {0}, flock = {0};
    double others = 0, living = 0;
    WEFT_FOR_NEAR(weft_in_radius(weft_turtles(BIRDS), me, params->radius), const struct bird *other,
                  away) {
        const double squared = away.x * away.x + away.y * away.y;
        const double closeness = 1 / (squared * squared + 1);
        const double lives = !other->is_still;
        crowding.x += away.x * closeness;
        crowding.y += away.y * closeness;
        flock.x += lives * (away.x * 0.1 + other->dx);
        flock.y += lives * (away.y * 0.1 + other->dy);
        others++;
        living += lives;
    }
    const double avoid = others > 0 ? -400 / others : 0, follow = living > 0 ? 1 / living : 0;
    const double whim_x = weft_uniform(world->random) - 0.5;
    const struct weft_vector whim = scaled(whim_x, weft_uniform(world->random) - 0.5, 0.05);
    const struct weft_vector move =
        scaled(avoid * crowding.x + follow * flock.x + whim.x + me->dx,
               avoid * crowding.y + follow * flock.y + whim.y + me->dy, params->speed);
    me->dx = move.x;
    me->dy = move.y;
    weft_move_to(self, me->turtle.x + move.x, me->turtle.y + move.y, 0);
}

static void step(struct weft_lp *world)
{
    (void)world;
    weft_ask(weft_turtles(BIRDS), fly);
}

static void init(struct weft_lp *world)
{
    const struct params *params = world->params;
    const uint32_t dead = (uint32_t)round(params->dead * params->birds);
    weft_create(BIRDS, dead, start_dead);
    weft_create(BIRDS, params->birds - dead, start);
}

static void setup(struct weft_setup *setup)
{
    static const struct weft_breed breeds[] = {{"birds", sizeof(struct bird), false}, {0}};
    const struct params *params = setup->params;
    const uint32_t size =
        params->size ? params->size : (uint32_t)round(150 * sqrt(params->birds / 200.0));
    weft_setup_space(setup, &(struct weft_space){.width = size,
                                                 .height = size,
                                                 .wraps = WEFT_TORUS,
                                                 .breeds = breeds,
                                                 .radius = params->radius,
                                                 .step = step});
    setup->duration = 1000;
}

/* ---- Results */

/* The cosine of the angle between a bird's course and that of its neighbours together. */
static double agreement(struct weft_lp *world, const void *self)
{
    const struct params *params = world->params;
    const struct bird *me = self;
    double x = 0, y = 0;
    WEFT_FOR(weft_in_radius(weft_turtles(BIRDS), me, params->radius), const struct bird *other) {
        x += other->dx;
        y += other->dy;
    }
    return (x * me->dx + y * me->dy) / sqrt((x * x + y * y) * (me->dx * me->dx + me->dy * me->dy));
}

static double alignment(struct weft_lp *world)
{
    (void)world;
    return weft_of(weft_turtles(BIRDS), agreement).mean;
}

static double company(struct weft_lp *world, const void *self)
{
    const struct params *params = world->params;
    return (double)weft_count(weft_in_radius(weft_turtles(BIRDS), self, params->radius));
}

static double neighbours(struct weft_lp *world)
{
    (void)world;
    return weft_of(weft_turtles(BIRDS), company).mean;
}

/* A colour for each twelfth of the compass, so that a flock has one. */
static uint32_t bird_colour(struct weft_lp *world, const void *bird)
{
    static const uint32_t WHEEL[] = {0xff5d5d, 0xff9a4d, 0xffd84d, 0xc4f04d, 0x6cf06c, 0x4df0b4,
                                     0x4de1ff, 0x5ca8ff, 0x8888ff, 0xbd7bff, 0xf06cf0, 0xff66ab};
    (void)world;
    const struct bird *me = bird;
    return me->is_still ? 0x555555 : WHEEL[(int)(atan2(me->dy, me->dx) * 6 / M_PI + 12.5) % 12];
}

static double picture(struct weft_lp *world)
{
    (void)world;
    weft_paint(weft_turtles(BIRDS), bird_colour);
    return 0;
}

static double check_bird(struct weft_lp *world, const void *bird)
{
    (void)world;
    const struct bird *me = bird;
    return CHECKSUM((double)me->turtle.id, me->turtle.x, me->turtle.y, me->dx, me->dy,
                    me->is_still);
}

static void finish(struct weft_lp *world)
{
    const struct weft_totals turtles = weft_of(weft_turtles(BIRDS), check_bird);
    WEFT_ROW(world, SUMMARY, "birds", turtles.count, turtles.sum);
    if (((const struct params *)world->params)->list)
        WEFT_FOR(weft_turtles(BIRDS), const struct bird *me)
            WEFT_ROW(world, TURTLES, me->turtle.id, me->turtle.x, me->turtle.y, me->dx, me->dy,
                     me->is_still);
}

static const struct weft_param params[] = {
    WEFT_INTEGER(struct params, birds, 5000, 1, 1e9, "number of birds"),
    WEFT_INTEGER(struct params, size, 0, 0, 1e9,
                 "length of each side; 0 for 200 birds in 150 by 150"),
    WEFT_REAL(struct params, radius, 10, 0, 1e9, "how far a bird sees"),
    WEFT_REAL(struct params, speed, 0.7, 0, 1e9, "length of a move"),
    WEFT_REAL(struct params, dead, 0.1, 0, 1, "share of the birds that are dead, and keep still"),
    WEFT_FLAG(struct params, list, false, "write every bird to turtles.csv"),
    {0},
};

static const struct weft_table tables[] = {
    [SUMMARY] = {"summary", "part,count,checksum", "the state at the end, in short"},
    [TURTLES] = {"turtles", "id,x,y,dx,dy,dead", "each bird at the end, if `list`"},
    {0},
};

static const struct weft_measure measures[] = {
    {"alignment", alignment, WEFT_MEAN, "mean cosine between a bird's course and its neighbours'",
     false},
    {"neighbours", neighbours, WEFT_MEAN, "birds that a bird sees", false},
    {"picture", picture, WEFT_PICTURE, "birds coloured by their course; the dead are grey", false},
    {0},
};

WEFT_MODEL(flockers_model) = {
    .name = "flockers",
    .help = "birds that form flocks in continuous space",
    .params = params,
    .params_size = sizeof(struct params),
    .tables = tables,
    .measures = measures,
    .setup = setup,
    .init = init,
    .finish = finish,
};
