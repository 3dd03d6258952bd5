/* The classic mistakes of a spatial simulator, in two and in three dimensions. */
#include "tests/steps/stage.h"

TestSuite(steps_cases, .init = enter_scratch);

static struct weft_space torus(uint32_t width, uint32_t height, uint32_t depth,
                               void (*step)(struct weft_lp *world))
{
    return (struct weft_space){width, height, depth, WEFT_TORUS, .step = step, .finds = true};
}

static void settle_on(struct weft_lp *world, void *self)
{
    (void)world;
    weft_hatch(ANTS, self);
}

static void one_on_each_patch(struct weft_lp *world)
{
    (void)world;
    weft_ask(weft_patches(), settle_on);
}

static void log_neighbours(struct weft_lp *world)
{
    const void *patch = weft_patch_at(0, 0, 0);
    uint64_t visited = 0;
    WEFT_FOR(weft_neighbours(weft_patches(), patch, 1), const void *other)
        visited += other != patch;
    LOG(world, visited);
    LOG(world, weft_count(weft_neighbours(weft_turtles(ANTS), patch, 1)));
    LOG(world, weft_count(weft_neighbours4(weft_patches(), patch, 1)));
}

Test(steps_cases, a_tiny_torus_has_each_neighbour_once)
{
    static const struct {
        uint32_t width, height, depth;
        const char *counts;
    } CASES[] = {{2, 2, 1, "3 3 2 "}, {1, 2, 1, "1 1 1 "},  {1, 1, 1, "0 0 0 "},
                 {3, 3, 1, "8 8 4 "}, {2, 2, 2, "7 7 3 "},  {1, 2, 2, "3 3 2 "},
                 {1, 1, 2, "1 1 1 "}, {3, 3, 3, "26 26 6 "}};
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        play((struct stage){torus(CASES[i].width, CASES[i].height, CASES[i].depth, log_neighbours),
                            .init = one_on_each_patch},
             1);
        cr_assert_str_eq(logged(), CASES[i].counts, "case %zu: %s", i, logged());
    }
}

enum { CROWD = 600 };

static void make_crowd(struct weft_lp *world)
{
    (void)world;
    weft_create(ANTS, CROWD, NULL);
}

static void see_everyone(struct weft_lp *world, void *self)
{
    const uint64_t id = ((const struct weft_turtle *)self)->id;
    static const double RADII[] = {12, 1e9, 1e300, INFINITY};
    bool seen[CROWD + 1] = {false};
    uint32_t count = 0;
    WEFT_FOR(weft_in_radius(weft_turtles(ANTS), self, RADII[id % 4]), struct weft_turtle * other) {
        MUST(world, other->id != id && !seen[other->id]);
        seen[other->id] = true;
        count++;
    }
    MUST(world, count == CROWD - 1);
    MUST(world, weft_count(weft_in_radius(weft_patches(), self, RADII[id % 4])) == spot_count());
}

static void ask_some_to_see(struct weft_lp *world)
{
    (void)world;
    weft_ask(weft_n_of(weft_turtles(ANTS), 20), see_everyone);
}

Test(steps_cases, a_radius_larger_than_the_torus_finds_every_other_once)
{
    for (uint32_t depth = 1; depth <= 4; depth += 3)
        play((struct stage){torus(7, 10, depth, ask_some_to_see), .init = make_crowd}, 1);
}

/* The patches' middles are 3, 4 and 5 apart, or 2, 3, 6 and 7; and the roots of 2 and 3 are
 * rounded.
 */
static void find_at_the_radius(struct weft_lp *world, void *self)
{
    static const int8_t WAYS[][3] = {{3, 4, 0}, {-4, -3, 0}, {2, -3, 6}, {1, 1, 1}, {-1, 5, 0}};
    const struct weft_turtle *ant = weft_one_of(weft_here(weft_turtles(ANTS), self));
    for (size_t i = 0; i < sizeof WAYS / sizeof *WAYS; i++) {
        const void *patch = weft_patch_toward(self, WAYS[i][0], WAYS[i][1], WAYS[i][2]);
        const double radius = weft_distance(self, patch), less = nextafter(radius, 0);
        const void *goal = weft_one_of(weft_here(weft_turtles(ANTS), patch));
        int found = 0;
        WEFT_FOR(weft_in_radius(weft_turtles(ANTS), ant, radius), const void *other)
            found += other == goal;
        WEFT_FOR(weft_in_radius(weft_turtles(ANTS), ant, less), const void *other)
            MUST(world, other != goal);
        WEFT_FOR(weft_in_radius(weft_patches(), self, radius), const void *other)
            found += other == patch;
        MUST(world, found == 2);
    }
}

static void ask_at_the_radius(struct weft_lp *world)
{
    (void)world;
    weft_ask(weft_n_of(weft_patches(), 12), find_at_the_radius);
}

Test(steps_cases, a_point_at_exactly_the_radius_is_in)
{
    for (uint32_t depth = 1; depth <= 13; depth += 12)
        play((struct stage){torus(11, 12, depth, ask_at_the_radius), .init = one_on_each_patch}, 1);
}

/* Sixteenths add exactly, so that a translation changes no distance. */
static void snap(struct weft_lp *world, void *self)
{
    (void)world;
    struct weft_turtle *turtle = self;
    weft_move_to(self, floor(turtle->x * 16) / 16, floor(turtle->y * 16) / 16,
                 floor(turtle->z * 16) / 16);
}

static void compare_surroundings(struct weft_lp *world, void *self)
{
    struct ant *ant = self;
    uint64_t hash = 0;
    WEFT_FOR_NEAR(weft_in_radius(weft_turtles(ANTS), self, (double)(ant->turtle.id % 40) / 16),
                  const struct weft_turtle *other, away)
        hash += mixed_with(other->id, away);
    MUST(world, world->now == 0 || hash == ant->value);
    ant->value = hash;
    struct weft_random shared = weft_random_stream(7, (uint64_t)world->now);
    const struct spot way = draw_way(&shared, 1000);
    weft_move_to(self, ant->turtle.x + (double)way.at[0] / 16,
                 ant->turtle.y + (double)way.at[1] / 16, ant->turtle.z + (double)way.at[2] / 16);
}

static void translate(struct weft_lp *world)
{
    if (world->now == 0)
        weft_create(ANTS, CROWD, snap);
    weft_ask(weft_turtles(ANTS), compare_surroundings);
}

Test(steps_cases, a_translation_changes_nobodys_surroundings)
{
    for (uint32_t depth = 1; depth <= 6; depth += 5)
        play((struct stage){torus(9, 35, depth, translate), .ticks = 5}, 1);
}

static void jump(struct weft_lp *world, void *self)
{
    const struct weft_vector to =
        middle_of(spot_at(weft_index(world->random, (uint32_t)spot_count())));
    weft_move_to(self, to.x, to.y, to.z);
}

static void jump_and_count(struct weft_lp *world)
{
    if ((int)world->now % 10)
        weft_ask(weft_turtles(ANTS), jump);
    else
        weft_ask_atomic(weft_turtles(ANTS), WEFT_ANYWHERE, jump);
    bool seen[CROWD + 1] = {false};
    uint64_t count = 0, hash = 0;
    WEFT_FOR(weft_patches(), const void *patch) {
        WEFT_FOR(weft_here(weft_turtles(ANTS), patch), const struct weft_turtle *turtle) {
            MUST(world, !seen[turtle->id]);
            seen[turtle->id] = true;
            hash = mixed(hash, turtle->id);
            count++;
        }
    }
    MUST(world, count == CROWD && weft_count(weft_turtles(ANTS)) == CROWD);
    LOG(world, hash);
}

Test(steps_cases, random_jumps_lose_and_double_nobody)
{
    for (uint32_t depth = 1; depth <= 2; depth++)
        play((struct stage){torus(2, 12, depth, jump_and_count), .init = make_crowd,
                            .ticks = SLOWDOWN > 5 ? 20 : 100},
             1);
}

static void change_and_cross(struct weft_lp *world, void *self)
{
    (void)world;
    struct ant *ant = self;
    ant->value++;
    weft_move_to(self, ant->turtle.x, ant->turtle.y + (ant->turtle.id % 2 ? 1 : -1), ant->turtle.z);
}

static void cross(struct weft_lp *world)
{
    if (world->now == 0)
        weft_create(ANTS, 300, NULL);
    if ((int)world->now % 2)
        weft_ask(weft_turtles(ANTS), change_and_cross);
    else
        weft_ask_atomic(weft_turtles(ANTS), 1, change_and_cross);
    WEFT_FOR(weft_turtles(ANTS), const struct ant *ant)
        MUST(world, ant->value == (uint64_t)world->now + 1);
}

Test(steps_cases, a_change_crosses_partitions_with_its_turtle)
{
    for (uint32_t depth = 1; depth <= 2; depth++) {
        const uint32_t ticks = SLOWDOWN > 5 ? 20 : 100;
        const struct result result =
            play((struct stage){torus(3, 16, depth, cross), .ticks = ticks}, 1);
        cr_assert_eq(result.summary.committed_events, (ticks - 1) * 300UL);
    }
}

static void leave_a_mark_and_die(struct weft_lp *world, void *self)
{
    LOG(world, 1);
    weft_die(self);
}

static void die_in_every_way(struct weft_lp *world)
{
    make_crowd(world);
    weft_ask(weft_turtles(ANTS), leave_a_mark_and_die);
    make_crowd(world);
    weft_ask_atomic(weft_turtles(ANTS), 1, leave_a_mark_and_die);
    make_crowd(world);
    WEFT_FOR(weft_turtles(ANTS), struct weft_turtle * turtle)
        leave_a_mark_and_die(world, turtle);
    MUST(world, weft_count(weft_turtles(ANTS)) == 0 && !weft_one_of(weft_turtles(ANTS)));
}

Test(steps_cases, removing_oneself_skips_no_other)
{
    for (uint32_t depth = 1; depth <= 2; depth++) {
        play((struct stage){.space = torus(3, 16, depth, die_in_every_way)}, 1);
        cr_assert_eq(strlen(logged()), strlen("1 ") * 3 * CROWD);
    }
}

static uint32_t reach;

/* Of two on a patch, the first to act is A. */
static void replace_the_other(struct weft_lp *world, void *self)
{
    struct ant *ant = self;
    ant->value++;
    if (world->now > 0)
        return;
    struct weft_turtle *other = weft_one_of(weft_here(weft_turtles(ANTS), self));
    MUST(world, other && weft_find(other->id) == other && !ant->name);
    weft_die(other);
    MUST(world, other->is_dead && !weft_find(other->id));
    struct ant *child = weft_hatch(ANTS, self);
    child->name = other->id;
    child->value = 0;
    MUST(world, weft_find(child->turtle.id) == child);
}

static void replace(struct weft_lp *world)
{
    for (int i = 0; world->now == 0 && i < 2; i++)
        one_on_each_patch(world);
    weft_ask_atomic(weft_turtles(ANTS), reach, replace_the_other);
    uint64_t children = 0;
    WEFT_FOR(weft_turtles(ANTS), const struct ant *ant) {
        MUST(world, ant->value == (uint64_t)world->now + !ant->name && !weft_find(ant->name));
        children += ant->name != 0;
    }
    MUST(world, children == spot_count() && weft_count(weft_turtles(ANTS)) == 2 * children);
}

Test(steps_cases, the_removed_does_not_act_and_the_new_starts_in_the_next_step)
{
    static const uint32_t REACHES[] = {0, 1, WEFT_ANYWHERE};
    for (size_t i = 0; i < 6; i++) {
        reach = REACHES[i / 2];
        play((struct stage){torus(2, 16, 1 + i % 2, replace), .ticks = 2}, 1);
    }
}

static double term_of(struct weft_lp *world, const void *agent)
{
    (void)world;
    static const double TERMS[] = {1e16, 1, -1e16, 1};
    return TERMS[(size_t)weft_position(agent).y % 4];
}

static void add_up_around(struct weft_lp *world, void *self)
{
    const struct weft_set around = weft_in_radius(weft_turtles(ANTS), self, 1000);
    double sum = 0;
    WEFT_FOR(around, const void *other)
        sum += term_of(world, other);
    LOG(world, sum);
    MUST(world, weft_of(around, term_of).sum == 2);
}

static void add_up_terms(struct weft_lp *world)
{
    for (int i = 0; i < 4; i++)
        place(ANTS, 0, 17 * i, side(2) > 1 ? i : 0);
    weft_create(BEES, CROWD, add_up_around);
    MUST(world, weft_of(weft_turtles(ANTS), term_of).sum == 2);
    MUST(world, weft_of(weft_patches(), term_of).sum == (double)spot_count() / 2);
}

Test(steps_cases, a_sum_over_partitions_has_the_same_bits)
{
    for (uint32_t depth = 1; depth <= 4; depth += 3)
        play((struct stage){.space = torus(20, 64, depth, add_up_terms)}, 1);
}
