/* Schelling's segregation on a grid: one at a time, the unhappy move to a random empty patch. */
#include <weft/steps.h>

#include "checksum.h"

enum { RESIDENTS };
enum { SUMMARY, TURTLES };

struct params {
    uint32_t size, agents, radius, wanted;
    bool list;
};

struct home {
    uint8_t group; /* of who lives there: 1 or 2, or 0 for nobody */
};

struct resident {
    struct weft_turtle turtle;
    uint8_t group;
};

struct town {
    struct weft_vector *vacancies;
    uint32_t vacancy_count;
    uint64_t moves;
};

static uint32_t count_alike(const struct params *params, const struct resident *me)
{
    uint32_t alike = 0;
    WEFT_FOR(weft_neighbours(weft_patches(), me, params->radius), const struct home *home)
        alike += home->group == me->group;
    return alike;
}

static void decide(struct weft_lp *world, void *self)
{
    const struct params *params = world->params;
    struct town *town = world->state;
    const struct resident *me = self;
    if (count_alike(params, me) >= params->wanted || town->vacancy_count == 0)
        return;
    struct weft_vector *vacancy = &town->vacancies[weft_index(world->random, town->vacancy_count)];
    const struct weft_vector to = *vacancy;
    *vacancy = (struct weft_vector){me->turtle.x, me->turtle.y, 0};
    ((struct home *)weft_patch_here(me))->group = 0;
    weft_move_to(self, to.x, to.y, 0);
    ((struct home *)weft_patch_here(me))->group = me->group;
    town->moves++;
}

static void step(struct weft_lp *world)
{
    (void)world;
    weft_ask_atomic(weft_turtles(RESIDENTS), WEFT_ANYWHERE, decide);
}

static void init(struct weft_lp *world)
{
    const struct params *params = world->params;
    struct town *town = world->state;
    const uint32_t patches = params->size * params->size;
    town->vacancies = weft_malloc(world, (patches - params->agents) * sizeof *town->vacancies);
    uint32_t settled = 0;
    WEFT_FOR(weft_n_of(weft_patches(), patches), struct home * home) {
        if (settled == params->agents) {
            town->vacancies[town->vacancy_count++] = weft_position(home);
            continue;
        }
        struct resident *resident = weft_hatch(RESIDENTS, home);
        resident->group = home->group = settled++ % 2 ? 2 : 1;
    }
}

static void setup(struct weft_setup *setup)
{
    static const struct weft_breed breeds[] = {{"residents", sizeof(struct resident), false}, {0}};
    const struct params *params = setup->params;
    if (params->agents > params->size * params->size)
        weft_setup_reject(setup,
                          "%u agents do not fit on %u patches; lower `agents` or raise `size`",
                          params->agents, params->size * params->size);
    weft_setup_space(setup, &(struct weft_space){.width = params->size,
                                                 .height = params->size,
                                                 .patch_size = sizeof(struct home),
                                                 .breeds = breeds,
                                                 .step = step});
    setup->duration = 20;
}

/* ---- Results */

static bool is_unhappy(struct weft_lp *world, const void *resident)
{
    const struct params *params = world->params;
    return count_alike(params, resident) < params->wanted;
}

static double unhappy(struct weft_lp *world)
{
    (void)world;
    return (double)weft_count(weft_with(weft_turtles(RESIDENTS), is_unhappy));
}

/* NaN, which is no value, for a resident without neighbours. */
static double share_alike(struct weft_lp *world, const void *resident)
{
    const struct params *params = world->params;
    const struct resident *me = resident;
    uint32_t alike = 0, all = 0;
    WEFT_FOR(weft_neighbours(weft_patches(), me, params->radius), const struct home *home) {
        alike += home->group == me->group;
        all += home->group != 0;
    }
    return (double)alike / all;
}

static double alike(struct weft_lp *world)
{
    (void)world;
    return weft_of(weft_turtles(RESIDENTS), share_alike).mean;
}

static double moves(struct weft_lp *world)
{
    return (double)((const struct town *)world->state)->moves;
}

static uint32_t home_colour(struct weft_lp *world, const void *home)
{
    static const uint32_t COLOURS[] = {0x12141c, 0xf2a03d, 0x3d8fd9};
    (void)world;
    return COLOURS[((const struct home *)home)->group];
}

static double picture(struct weft_lp *world)
{
    (void)world;
    weft_paint(weft_patches(), home_colour);
    return 0;
}

static double check_resident(struct weft_lp *world, const void *resident)
{
    (void)world;
    const struct resident *me = resident;
    return CHECKSUM((double)me->turtle.id, me->turtle.x, me->turtle.y, me->group,
                    ((const struct home *)weft_patch_here(me))->group);
}

/* Every patch is under a resident or among the vacancies, whose order decides later moves. */
static void finish(struct weft_lp *world)
{
    const struct town *town = world->state;
    const struct weft_totals turtles = weft_of(weft_turtles(RESIDENTS), check_resident);
    double vacancies = moves(world);
    for (uint32_t i = 0; i < town->vacancy_count; i++) {
        const struct weft_vector at = town->vacancies[i];
        const struct home *home = weft_patch_at((int64_t)at.x, (int64_t)at.y, 0);
        vacancies += CHECKSUM(i, at.x, at.y, home->group);
    }
    WEFT_ROW(world, SUMMARY, "residents", turtles.count, turtles.sum);
    WEFT_ROW(world, SUMMARY, "vacancies", town->vacancy_count, vacancies);
    if (((const struct params *)world->params)->list)
        WEFT_FOR(weft_turtles(RESIDENTS), const struct resident *me)
            WEFT_ROW(world, TURTLES, me->turtle.id, me->turtle.x, me->turtle.y, me->group);
}

static const struct weft_param params[] = {
    WEFT_INTEGER(struct params, size, 100, 1, 30000, "patches along each side"),
    WEFT_INTEGER(struct params, agents, 8000, 0, 9e8, "number of residents, half in each group"),
    WEFT_INTEGER(struct params, radius, 2, 0, 1000, "steps within which others are neighbours"),
    WEFT_INTEGER(struct params, wanted, 8, 0, 1e7, "neighbours of its group that a resident needs"),
    WEFT_FLAG(struct params, list, false, "write every resident to turtles.csv"),
    {0},
};

static const struct weft_table tables[] = {
    [SUMMARY] = {"summary", "part,count,checksum", "the state at the end, in short"},
    [TURTLES] = {"turtles", "id,x,y,group", "each resident at the end, if `list`"},
    {0},
};

static const struct weft_measure measures[] = {
    {"unhappy", unhappy, WEFT_SUM, "residents who want to move", false},
    {"alike", alike, WEFT_MEAN, "mean share of a resident's neighbours in its own group", false},
    {"moves", moves, WEFT_SUM, "moves since the start", false},
    {"picture", picture, WEFT_PICTURE, "the two groups, in orange and blue", false},
    {0},
};

WEFT_MODEL(schelling_model) = {
    .name = "schelling",
    .help = "Schelling's residents on a grid, who move until enough neighbours are like them",
    .params = params,
    .params_size = sizeof(struct params),
    .tables = tables,
    .measures = measures,
    .state_size = sizeof(struct town),
    .setup = setup,
    .init = init,
    .finish = finish,
};
