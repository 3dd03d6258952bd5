#include "tests/steps/stage.h"

#include <inttypes.h>
#include <stdlib.h>

static const struct weft_breed BREEDS[] = {
    {"ants", sizeof(struct ant), false}, {"bees", sizeof(struct ant) + 20, false}, {0}};

const struct weft_breed LINK_BREEDS[] = {
    {"roads", sizeof(struct road), false}, {"arrows", sizeof(struct road), true}, {0}};

struct stage stage;

static void setup(struct weft_setup *setup)
{
    struct weft_space space = stage.space;
    if (!space.breeds)
        space.breeds = BREEDS;
    if (!space.patch_size && !stage.lacks_patches)
        space.patch_size = sizeof(struct patch);
    weft_setup_space(setup, &space);
    setup->duration = stage.ticks ? stage.ticks : 1;
    setup->every = 1;
}

const struct weft_model *model_of_stage(struct stage given)
{
    static const struct weft_table TABLES[] = {{"log", "value", "what was logged"}, {0}};
    static struct weft_model model;
    stage = given;
    model = (struct weft_model){
        .name = "stage",
        .tables = TABLES,
        .measures = given.measures,
        .state_size = sizeof(struct globals),
        .setup = setup,
        .init = given.init,
        .handle = given.handle,
        .finish = given.finish,
    };
    return &model;
}

static struct result expect_success(struct result result, uint64_t seed)
{
    cr_assert_eq(result.status, WEFT_OK, "%u by %u by %u, wraps %u, seed %" PRIu64 ": %s",
                 stage.space.width, stage.space.height, stage.space.depth, stage.space.wraps, seed,
                 result.error);
    return result;
}

struct result play(struct stage given, uint64_t seed)
{
    return expect_success(run_stepped(model_of_stage(given), "--seed=%" PRIu64, seed), seed);
}

struct result play_once(struct stage given, uint64_t seed)
{
    return expect_success(
        run_model(model_of_stage(given), "--sync=sequential --seed=%" PRIu64, seed), seed);
}

const char *logged(void)
{
    char *rows = strchr(read_file("oracle/log.csv"), '\n') + 1;
    for (char *end = rows; (end = strchr(end, '\n'));)
        *end = ' ';
    return rows;
}

int64_t side(int axis)
{
    const uint32_t sides[] = {stage.space.width, stage.space.height, stage.space.depth};
    return sides[axis] ? sides[axis] : 1;
}

bool wraps(int axis)
{
    return stage.space.wraps >> axis & 1;
}

size_t spot_count(void)
{
    return (size_t)(side(0) * side(1) * side(2));
}

struct spot spot_at(size_t index)
{
    const int64_t at = (int64_t)index;
    return (struct spot){{at % side(0), at / side(0) % side(1), at / side(0) / side(1)}};
}

size_t index_of(struct spot spot)
{
    return (size_t)((spot.at[2] * side(1) + spot.at[1]) * side(0) + spot.at[0]);
}

struct spot spot_under(struct weft_vector point)
{
    return (struct spot){{(int64_t)point.x, (int64_t)point.y, (int64_t)point.z}};
}

struct weft_vector middle_of(struct spot spot)
{
    return (struct weft_vector){(double)spot.at[0] + 0.5, (double)spot.at[1] + 0.5,
                                side(2) > 1 ? (double)spot.at[2] + 0.5 : 0};
}

bool shift(struct spot *spot, struct spot by)
{
    for (int axis = 0; axis < 3; axis++) {
        const int64_t at = spot->at[axis] + by.at[axis];
        spot->at[axis] = (at % side(axis) + side(axis)) % side(axis);
        if (spot->at[axis] != at && !wraps(axis))
            return false;
    }
    return true;
}

struct spot way_between(struct spot from, struct spot to)
{
    struct spot way;
    for (int axis = 0; axis < 3; axis++) {
        const int64_t plain = to.at[axis] - from.at[axis];
        const int64_t up = plain < 0 ? plain + side(axis) : plain, down = side(axis) - up;
        way.at[axis] = !wraps(axis) ? plain : up <= down ? up : -down;
    }
    return way;
}

int64_t steps_between(struct spot from, struct spot to)
{
    const struct spot way = way_between(from, to);
    int64_t most = 0;
    for (int axis = 0; axis < 3; axis++)
        most = labs(way.at[axis]) > most ? labs(way.at[axis]) : most;
    return most;
}

struct spot draw_way(struct weft_random *random, int64_t reach)
{
    struct spot way = {{0}};
    for (int axis = 0; axis < (side(2) > 1 ? 3 : 2); axis++)
        way.at[axis] = weft_integer(random, -reach, reach);
    return way;
}

struct weft_space draw_space(struct weft_random *random, size_t most)
{
    static const uint32_t SIDES[] = {1, 2, 3, 4, 5, 7, 8, 13, 17, 31, 33, 50, 67, 130};
    static const double RADII[] = {0, 0, 0, 1.5, 6};
    struct weft_space space = {0};
    const bool is_flat = weft_index(random, 2);
    do {
        space.width = SIDES[weft_index(random, 14)];
        space.height = SIDES[weft_index(random, 14)];
        space.depth = is_flat ? 1 : SIDES[1 + weft_index(random, 8)];
    } while ((size_t)space.width * space.height * space.depth > most);
    space.wraps = weft_index(random, 3) ? weft_index(random, 8) : WEFT_TORUS;
    space.radius = RADII[weft_index(random, 5)];
    return space;
}

struct ant *place(int32_t breed, double x, double y, double z)
{
    return weft_hatch(breed, &(struct weft_turtle){.x = x, .y = y, .z = z});
}

void name_patch(struct weft_lp *world, void *self)
{
    (void)world;
    ((struct patch *)self)->name = index_of(spot_under(weft_position(self)));
}
