/* Orders and draws favour nobody. The seeds are fixed, and each count has five deviations of room.
 */
#include "tests/steps/stage.h"

TestSuite(steps_fairness, .init = enter_scratch);

enum { ROWS = 19, KINDS = 40, DRAWS = 6000 / (SLOWDOWN > 1 ? 4 : 1) };

static uint64_t counts[KINDS];

static void expect_even(size_t kinds, double trials, double chance)
{
    for (size_t i = 0; i < kinds; i++)
        cr_assert_leq(fabs((double)counts[i] - trials * chance),
                      5 * sqrt(trials * chance * (1 - chance)), "%zu came up %lu times in %g", i,
                      counts[i], trials);
    memset(counts, 0, sizeof counts);
}

static void make_column(struct weft_lp *world)
{
    (void)world;
    for (int y = 0; y < ROWS; y++)
        place(ANTS, 0, y, 0)->name = (uint64_t)y;
}

static void race_the_next(struct weft_lp *world, void *self)
{
    struct ant *ant = self;
    const struct ant *next =
        weft_one_of(weft_here(weft_turtles(ANTS), weft_patch_toward(self, 0, 1, 0)));
    ant->value = (uint64_t)world->now + 1;
    counts[ant->name] += next->value == ant->value;
}

static uint32_t reach;

static void race(struct weft_lp *world)
{
    (void)world;
    weft_ask_atomic(weft_turtles(ANTS), reach, race_the_next);
}

Test(steps_fairness, either_of_two_neighbours_goes_first_equally_often)
{
    enum { SEEDS = 10 };
    static const uint32_t REACHES[] = {1, 2, WEFT_ANYWHERE};
    for (size_t i = 0; i < 3; i++) {
        reach = REACHES[i];
        for (uint64_t seed = 1; seed <= SEEDS; seed++)
            play_once((struct stage){{1, ROWS, 1, WEFT_TORUS, .step = race},
                                     .init = make_column,
                                     .ticks = DRAWS / SEEDS / 2},
                      seed);
        expect_even(ROWS, DRAWS / 2.0, 0.5);
    }
}

static void sign(struct weft_lp *world, void *self)
{
    (void)world;
    struct patch *patch = weft_patch_here(self);
    patch->value = 3 * patch->value + ((const struct ant *)self)->name;
}

static void queue_up(struct weft_lp *world)
{
    for (uint64_t i = 0; world->now == 0 && i < 3; i++)
        place(i == 1 ? BEES : ANTS, 0, 5, 0)->name = i;
    weft_ask_atomic(weft_turtles(WEFT_ALL), reach, sign);
    struct patch *patch = weft_patch_at(0, 5, 0);
    const uint64_t first = patch->value / 9, second = patch->value / 3 % 3;
    counts[2 * first + (second > patch->value % 3)]++;
    patch->value = 0;
}

Test(steps_fairness, three_on_a_patch_act_in_each_order_equally_often)
{
    for (reach = 0; reach <= 1; reach++) {
        play_once((struct stage){{1, ROWS, .step = queue_up}, .ticks = DRAWS}, 1);
        expect_even(6, DRAWS, 1.0 / 6);
    }
}

Test(steps_fairness, the_first_order_is_fair_over_seeds)
{
    enum { SEEDS = 300 / (SLOWDOWN > 1 ? 5 : 1) };
    reach = 1;
    for (uint64_t seed = 1; seed <= SEEDS; seed++)
        play_once((struct stage){{1, ROWS, 1, WEFT_TORUS, .step = race}, .init = make_column},
                  seed);
    expect_even(ROWS, SEEDS, 0.5);
}

static enum way { ONE_OF, TESTED, NEAR, FIRST_OF_N, LAST_OF_N, ASKED, TIE, NEAR_TIE, WAYS } way;
static bool is_unsettled;

static bool passes(struct weft_lp *world, const void *agent)
{
    (void)world;
    return agent != NULL;
}

static double one(struct weft_lp *world, const void *agent)
{
    return passes(world, agent);
}

static void count_self(struct weft_lp *world, void *self)
{
    (void)world;
    counts[((const struct ant *)self)->name]++;
}

static void draw_one(struct weft_lp *world)
{
    const struct weft_set all = weft_turtles(WEFT_ALL);
    const struct weft_set near = weft_in_radius(all, weft_patch_at(0, 0, 0), 99);
    struct ant *ant = NULL;
    if (way == ASKED) {
        weft_ask(weft_n_of(all, 1), count_self);
        return;
    }
    if (way == FIRST_OF_N || way == LAST_OF_N) {
        WEFT_FOR(weft_n_of(all, 3), struct ant * member)
            ant = ant && way == FIRST_OF_N ? ant : member;
    } else if (way == TIE || way == NEAR_TIE) {
        ant = way == TIE ? weft_of(all, one).lowest : weft_of(near, one).highest;
    } else {
        ant = weft_one_of(way == ONE_OF ? all : way == NEAR ? near : weft_with(all, passes));
    }
    MUST(world, ant && !ant->turtle.is_dead);
    count_self(world, ant);
}

/* Seven live: five ants and two bees. Unless it settles, the space also has dead and new ones. */
static void draw_many(struct weft_lp *world)
{
    for (uint64_t i = 0; i < 9; i++)
        place(i == 3 ? BEES : ANTS, 0, (double)i, 0)->name = i;
    weft_ask(weft_patches(), name_patch);
    WEFT_FOR(weft_turtles(ANTS), struct ant * ant)
        if (ant->name >= 6)
            weft_die(&ant->turtle);
    place(BEES, 0, 0, 0)->name = 6;
    if (!is_unsettled)
        weft_ask(weft_patches(), name_patch);
    for (int i = 0; i < DRAWS; i++)
        draw_one(world);
}

Test(steps_fairness, each_member_is_drawn_equally_often)
{
    for (int i = 0; i < 2 * WAYS; i++) {
        way = (enum way)(i / 2);
        is_unsettled = i % 2;
        play_once((struct stage){.space = {1, ROWS, .step = draw_many}}, (uint64_t)i);
        expect_even(7, DRAWS, 1.0 / 7);
    }
}

static void throw_die(struct weft_lp *world, void *self)
{
    ((struct patch *)self)->value = weft_index(world->random, 6);
}

static void draw_pairs(struct weft_lp *world)
{
    (void)world;
    weft_ask(weft_patches(), throw_die);
    for (int64_t y = 0; y < DRAWS; y++)
        counts[6 * ((const struct patch *)weft_patch_at(0, y, 0))->value +
               ((const struct patch *)weft_patch_at(1, y, 0))->value]++;
}

Test(steps_fairness, the_streams_of_neighbours_are_unrelated)
{
    play_once((struct stage){{2, DRAWS, .step = draw_pairs}, .ticks = 4}, 1);
    expect_even(36, 4.0 * DRAWS, 1.0 / 36);
}

/* Half of a sphere is within 30 degrees of its equator. */
static void scatter(struct weft_lp *world)
{
    (void)world;
    weft_create(ANTS, 4 * DRAWS, NULL);
    WEFT_FOR(weft_turtles(ANTS), const struct weft_turtle *turtle)
        counts[(turtle->x < 1.5) + 2 * (turtle->y < 2.5) + 4 * (turtle->z < 3.5) +
               8 * (turtle->heading < 180) + 16 * (fabs(turtle->pitch) < 30)]++;
}

Test(steps_fairness, new_turtles_are_uniform_in_place_and_direction)
{
    play_once((struct stage){.space = {3, 5, 7, .step = scatter}}, 1);
    expect_even(32, 4.0 * DRAWS, 1.0 / 32);
}
