/* Moving, turning, hatching, and the places that go with them. */
#include "tests/steps/stage.h"

TestSuite(steps_turtles, .init = enter_scratch);

static bool is_at(const struct weft_turtle *turtle, double x, double y, double z)
{
    return turtle->x == x && turtle->y == y && turtle->z == z;
}

static void walk_the_compass(struct weft_lp *world)
{
    struct weft_turtle *turtle = &place(ANTS, 1, 1, 0)->turtle;
    MUST(world, weft_forward(turtle, 2) && is_at(turtle, 1, 3, 0));
    weft_turn(turtle, 90);
    MUST(world, weft_forward(turtle, 9.5) && is_at(turtle, 0.5, 3, 0));
    MUST(world, weft_forward(turtle, -1001) && is_at(turtle, 9.5, 3, 0));
    weft_turn(turtle, -270 - 3600);
    MUST(world, turtle->heading == 180);
    MUST(world, !weft_forward(turtle, 3.5) && is_at(turtle, 9.5, 3, 0));
    MUST(world, weft_forward(turtle, 3) && is_at(turtle, 9.5, 0, 0));
    MUST(world, !weft_move_to(turtle, 0, 8, 0) && !weft_move_to(turtle, 0, -1e-300, 0));
    MUST(world, weft_move_to(turtle, -1e-300, 2, 0) && is_at(turtle, 0, 2, 0));
    turtle->pitch = 90;
    MUST(world, weft_forward(turtle, 1));
    MUST(world, side(2) > 1 ? is_at(turtle, 0, 2, 1) : is_at(turtle, 0, 1, 0));
    MUST(world, weft_move_to(turtle, 0, 0, 99) == (side(2) == 1));
}

Test(steps_turtles, right_angles_are_exact_and_walls_stop_a_move)
{
    for (uint32_t depth = 1; depth <= 2; depth++)
        play_once((struct stage){.space = {10, 8, depth, WEFT_WRAP_X, .step = walk_the_compass}},
                  1);
}

static void walk_anywhere(struct weft_lp *world, void *self)
{
    struct weft_turtle *turtle = self;
    turtle->heading = 2000 * weft_uniform(world->random) - 1000;
    const struct weft_turtle before = *turtle;
    const double heading = turtle->heading * M_PI / 180, pitch = turtle->pitch * M_PI / 180;
    weft_forward(turtle, 1);
    const struct weft_vector away = weft_offset(&before, turtle);
    MUST(world, fabs(away.x - sin(heading) * cos(pitch)) < 1e-14);
    MUST(world, fabs(away.y - cos(heading) * cos(pitch)) < 1e-14);
    MUST(world, fabs(away.z - sin(pitch)) < 1e-14);

    const void *goal = weft_one_of(weft_patches());
    weft_face(turtle, goal);
    MUST(world, turtle->heading >= 0 && turtle->heading < 360);
    weft_forward(turtle, weft_distance(turtle, goal));
    MUST(world, weft_distance(turtle, goal) < 1e-13 && weft_patch_here(turtle) == goal);
    weft_move_onto(turtle, goal);
    MUST(world, weft_distance(turtle, goal) == 0);
}

static void make_walkers(struct weft_lp *world)
{
    (void)world;
    weft_create(ANTS, 2000, walk_anywhere);
}

Test(steps_turtles, forward_follows_the_angles_and_face_the_shortest_way)
{
    for (uint32_t depth = 1; depth <= 5; depth += 4)
        play_once((struct stage){.space = {7, 4, depth, WEFT_TORUS, .step = make_walkers}}, 1);
}

static void find_patches(struct weft_lp *world)
{
    weft_ask(weft_patches(), name_patch);
    for (int i = 0; i < 500; i++) {
        const struct spot from = spot_at(weft_index(world->random, (uint32_t)spot_count()));
        const struct spot way = draw_way(world->random, i % 2 ? 2 : 300);
        const struct patch *start = weft_patch_at(from.at[0], from.at[1], from.at[2]);
        const struct patch *end = weft_patch_toward(start, way.at[0], way.at[1], way.at[2]);
        struct spot to = from;
        MUST(world, start->name == index_of(from));
        MUST(world, shift(&to, way) ? end && end->name == index_of(to) : !end);
    }
}

Test(steps_turtles, patches_wrap_where_the_space_does)
{
    for (uint64_t seed = 1; seed <= 5 + 30 / SLOWDOWN; seed++) {
        struct weft_random random = weft_random_stream(seed, 0);
        struct stage drawn = {.space = draw_space(&random, 500)};
        drawn.space.step = find_patches;
        play_once(drawn, seed);
    }
}

static void hatch_three(struct weft_lp *world, void *self)
{
    struct ant *ant = self;
    ant->value = 7;
    const struct ant *kin = weft_hatch(ANTS, self), *stranger = weft_hatch(BEES, self);
    const struct ant *sprout = weft_hatch(BEES, weft_patch_here(self));
    MUST(world, kin->value == 7 && stranger->value == 0 && sprout->value == 0);
    MUST(world, kin->turtle.breed == ANTS && stranger->turtle.breed == BEES);
    MUST(world, weft_distance(kin, self) == 0 && kin->turtle.heading == ant->turtle.heading);
    MUST(world, weft_distance(stranger, self) == 0 && stranger->turtle.pitch == ant->turtle.pitch);
    MUST(world, weft_distance(sprout, weft_patch_here(self)) == 0);
}

static void multiply(struct weft_lp *world)
{
    weft_create(ANTS, 300, hatch_three);
    weft_ask(weft_turtles(ANTS), hatch_three);
    weft_ask_atomic(weft_n_of(weft_turtles(ANTS), 100), 1, hatch_three);
    weft_ask_atomic(weft_n_of(weft_turtles(ANTS), 100), WEFT_ANYWHERE, hatch_three);
    hatch_three(world, weft_one_of(weft_turtles(ANTS)));
    MUST(world, weft_count(weft_turtles(ANTS)) == 1401 && weft_count(weft_turtles(BEES)) == 2202);
    uint64_t hash = 0;
    WEFT_FOR(weft_turtles(WEFT_ALL), const struct weft_turtle *turtle) {
        MUST(world, turtle->id && weft_find(turtle->id) == turtle);
        hash = mixed(hash, turtle->id);
    }
    LOG(world, hash);
}

Test(steps_turtles, a_child_inherits_and_gets_an_id_of_its_own)
{
    for (uint32_t depth = 1; depth <= 3; depth += 2)
        play((struct stage){.space = {4, 20, depth, .step = multiply, .finds = true}}, 1);
}

static void hatch_and_kill(struct weft_lp *world, void *self)
{
    (void)world;
    weft_die(weft_hatch(world->now == 0 ? ANTS : BEES, self));
}

static void bear_only_the_dead(struct weft_lp *world)
{
    if (world->now == 0)
        weft_ask(weft_patches(), hatch_and_kill);
    else
        weft_ask_atomic(weft_patches(), 1, hatch_and_kill);
    MUST(world,
         weft_count(weft_in_radius(weft_turtles(WEFT_ALL), weft_patch_at(0, 0, 0), 99)) == 0);
}

Test(steps_turtles, the_first_of_a_breed_may_die_at_birth)
{
    play((struct stage){{4, 20, .step = bear_only_the_dead}, .ticks = 3}, 1);
}
