/* Every area against brute force, also while turtles move, hatch and die. */
#include <stdlib.h>

#include "tests/steps/stage.h"

TestSuite(steps_areas, .init = enter_scratch);

enum { MOST_SPOTS = 700, MOST_TURTLES = 300, ROOM = 32 };
enum shape { HERE, BOX, DIAMOND, BALL };

struct query {
    enum shape shape;
    double radius;
    struct weft_vector centre;
};

struct entry {
    uint64_t id;
    uint8_t breed;
    struct weft_vector position;
};

/* The test's own list of the turtles on each patch. A command uses only those within its reach. */
static struct ledger {
    uint32_t count;
    struct entry entries[ROOM];
} ledgers[MOST_SPOTS];

static uint32_t reach;

static double shortest(int axis, double offset)
{
    const double length = (double)side(axis);
    return wraps(axis) && fabs(offset) > length / 2 ? offset - copysign(length, offset) : offset;
}

/* Its share of a set's hash, which is 0 if it is outside. */
static uint64_t naive_share(struct query query, uint64_t name, struct weft_vector point)
{
    const struct spot from = spot_under(query.centre), to = spot_under(point);
    const struct spot way = way_between(from, to);
    struct weft_vector away = {(double)way.at[0], (double)way.at[1], (double)way.at[2]};
    const double steps = query.shape == DIAMOND ? fabs(away.x) + fabs(away.y) + fabs(away.z)
                                                : (double)steps_between(from, to);
    bool is_in = query.shape == HERE ? steps == 0 : steps > 0 && steps <= query.radius;
    if (query.shape == BALL) {
        away = (struct weft_vector){shortest(0, point.x - query.centre.x),
                                    shortest(1, point.y - query.centre.y),
                                    shortest(2, point.z - query.centre.z)};
        is_in = sqrt(away.x * away.x + away.y * away.y + away.z * away.z) <= query.radius;
    }
    return is_in ? mixed_with(name, away) : 0;
}

static struct weft_set narrowed(struct weft_set set, const void *centre, struct query query)
{
    if (query.shape == HERE)
        return weft_here(set, centre);
    if (query.shape == BALL)
        return weft_in_radius(set, centre, query.radius);
    return query.shape == BOX ? weft_neighbours(set, centre, (uint32_t)query.radius)
                              : weft_neighbours4(set, centre, (uint32_t)query.radius);
}

static struct query draw_query(struct weft_random *random, const void *centre, uint32_t most)
{
    const enum shape shape = weft_index(random, 4);
    const uint32_t longest = most != WEFT_ANYWHERE ? most : weft_index(random, 4) ? 3 : 70;
    const double quarters = weft_index(random, 4 * longest + 1) / 4.0;
    const double radius = weft_index(random, 2) ? quarters : longest * weft_uniform(random);
    return (struct query){shape, shape == BALL ? radius : round(radius), weft_position(centre)};
}

static void check_patches(struct weft_lp *world, const void *centre, bool is_patch, uint32_t most)
{
    const struct query query = draw_query(world->random, centre, most);
    uint64_t expected = 0, count = 0, found = 0;
    for (size_t i = 0; i < spot_count(); i++) {
        if (is_patch && i == index_of(spot_under(query.centre)))
            continue;
        const uint64_t share = naive_share(query, i, middle_of(spot_at(i)));
        expected += share;
        count += share != 0;
    }
    WEFT_FOR_NEAR(narrowed(weft_patches(), centre, query), const struct patch *patch, away)
        found += mixed_with(patch->name, away);
    WEFT_CHECK(world, found == expected, "patches of area %d and radius %g", query.shape,
               query.radius);
    MUST(world, weft_count(narrowed(weft_patches(), centre, query)) == count);
}

static bool has_odd_id(struct weft_lp *world, const void *turtle)
{
    (void)world;
    return ((const struct weft_turtle *)turtle)->id % 2;
}

static void check_turtles(struct weft_lp *world, const void *centre, uint64_t id, uint32_t most)
{
    const struct query query = draw_query(world->random, centre, most);
    const int32_t breed = (int32_t)weft_integer(world->random, WEFT_ALL, BEES);
    const bool sifts = weft_index(world->random, 4) == 0;
    uint64_t expected = 0, count = 0, found = 0, order = 0;
    for (size_t i = 0; i < spot_count(); i++) {
        if (steps_between(spot_under(query.centre), spot_at(i)) > most)
            continue;
        for (uint32_t k = 0; k < ledgers[i].count; k++) {
            const struct entry entry = ledgers[i].entries[k];
            if (entry.id == id || (breed != WEFT_ALL && entry.breed != breed) ||
                (sifts && entry.id % 2 == 0))
                continue;
            const uint64_t share = naive_share(query, entry.id, entry.position);
            expected += share;
            count += share != 0;
        }
    }
    struct weft_set set = narrowed(weft_turtles(breed), centre, query);
    set = sifts ? weft_n_of(weft_with(set, has_odd_id), UINT32_MAX) : set;
    WEFT_FOR_NEAR(set, const struct weft_turtle *turtle, away) {
        found += mixed_with(turtle->id, away);
        order = mixed(order, turtle->id);
    }
    WEFT_CHECK(world, found == expected, "turtles of area %d and radius %g", query.shape,
               query.radius);
    MUST(world, weft_count(set) == count && !weft_one_of(set) == !count);
    LOG(world, order);
}

static struct ledger *ledger_of(const struct weft_turtle *turtle)
{
    return &ledgers[index_of(spot_under(weft_position(turtle)))];
}

static void enter(struct weft_lp *world, const struct weft_turtle *turtle)
{
    struct ledger *ledger = ledger_of(turtle);
    MUST(world, ledger->count < ROOM);
    ledger->entries[ledger->count++] =
        (struct entry){turtle->id, turtle->breed, weft_position(turtle)};
}

static void strike(const struct weft_turtle *turtle)
{
    struct ledger *ledger = ledger_of(turtle);
    struct entry *entry = ledger->entries;
    while (entry->id != turtle->id)
        entry++;
    *entry = ledger->entries[--ledger->count];
}

static void fill_ledgers(struct weft_lp *world)
{
    for (size_t i = 0; i < spot_count(); i++)
        ledgers[i].count = 0;
    WEFT_FOR(weft_turtles(WEFT_ALL), const struct weft_turtle *turtle)
        enter(world, turtle);
}

/* Half of the points are on quarters, where ties and edges are. */
static void move_into(struct weft_lp *world, struct weft_turtle *turtle, struct spot spot)
{
    const bool is_round = weft_index(world->random, 2);
    double at[3];
    for (int axis = 0; axis < 3; axis++)
        at[axis] = (double)spot.at[axis] + (is_round ? weft_index(world->random, 4) / 4.0
                                                     : 0.999 * weft_uniform(world->random));
    MUST(world, weft_move_to(turtle, at[0], at[1], at[2]));
}

static void upset(struct weft_lp *world, struct weft_turtle *self)
{
    const uint32_t steps = reach == WEFT_ANYWHERE ? 9 : reach;
    struct spot spot = spot_under(weft_position(self));
    struct weft_turtle *turtle = weft_one_of(weft_in_radius(weft_turtles(WEFT_ALL), self, steps));
    if (!shift(&spot, draw_way(world->random, steps)) || ledgers[index_of(spot)].count == ROOM)
        return;
    const uint32_t deed = weft_index(world->random, 4);
    if (deed == 0)
        turtle = weft_hatch((int32_t)weft_index(world->random, 2), self);
    else if (turtle)
        strike(turtle);
    else
        return;
    if (deed == 1) {
        weft_die(turtle);
        return;
    }
    move_into(world, turtle, spot);
    enter(world, turtle);
}

static void look(struct weft_lp *world, void *self)
{
    check_turtles(world, self, ((const struct weft_turtle *)self)->id, reach);
    check_patches(world, self, false, reach);
}

static void look_from_patch(struct weft_lp *world, void *self)
{
    check_turtles(world, self, 0, reach);
    check_patches(world, self, true, reach);
}

static void upset_and_look(struct weft_lp *world, void *self)
{
    for (int i = 0; i < 3; i++)
        upset(world, self);
    check_turtles(world, self, ((const struct weft_turtle *)self)->id, reach);
}

static void start(struct weft_lp *world, void *self)
{
    move_into(world, self, spot_under(weft_position(self)));
}

static void step(struct weft_lp *world)
{
    static const uint32_t REACHES[] = {0, 1, 2, 5, WEFT_ANYWHERE};
    const size_t most = 3 * spot_count() < MOST_TURTLES ? 3 * spot_count() : MOST_TURTLES;
    weft_ask(weft_patches(), name_patch);
    weft_create(ANTS, weft_index(world->random, (uint32_t)most) + 1, start);
    weft_create(BEES, weft_index(world->random, 3) * (uint32_t)most / 8, start);
    fill_ledgers(world);
    reach = WEFT_ANYWHERE;
    weft_ask(weft_n_of(weft_turtles(WEFT_ALL), 15), look);
    weft_ask(weft_n_of(weft_patches(), 15), look_from_patch);
    for (int i = 0; i < 5; i++) {
        struct weft_turtle *turtle = weft_one_of(weft_turtles(WEFT_ALL));
        upset_and_look(world, turtle);
        look_from_patch(world, weft_one_of(weft_patches()));
    }
    reach = REACHES[weft_index(world->random, 5)];
    weft_ask_atomic(weft_n_of(weft_turtles(WEFT_ALL), 60), reach, upset_and_look);
    weft_ask_atomic(weft_n_of(weft_patches(), 10), reach, look_from_patch);
}

static struct stage stage_of(uint64_t seed)
{
    struct weft_random random = weft_random_stream(seed, 0);
    struct stage drawn = {.space = draw_space(&random, MOST_SPOTS)};
    drawn.space.step = step;
    return drawn;
}

Test(steps_areas, equal_brute_force_in_spaces_of_any_shape)
{
    for (uint64_t seed = 1; seed <= 300 / SLOWDOWN; seed++)
        play_once(stage_of(seed), seed);
}

Test(steps_areas, list_their_members_in_one_order)
{
    for (uint64_t seed = 1001; seed <= 1002 + 20 / SLOWDOWN; seed++)
        play(stage_of(seed), seed);
}

static void nest(struct weft_lp *world)
{
    uint64_t pairs = 0, before_break = 0;
    WEFT_FOR(weft_neighbours(weft_patches(), weft_patch_at(5, 5, 0), 1), const void *outer) {
        WEFT_FOR(weft_neighbours(weft_patches(), outer, 1), const void *inner) {
            MUST(world, weft_distance(outer, inner) < 1.5);
            if (weft_distance(outer, inner) > 1)
                continue;
            pairs++;
        }
        WEFT_FOR(weft_patches(), const void *any) {
            before_break += any != NULL;
            break;
        }
    }
    MUST(world, pairs == 32 && before_break == 8);
    weft_ask(weft_patches(), name_patch); /* which fails if a loop is still open */
}

Test(steps_areas, loops_nest_and_break)
{
    play_once((struct stage){.space = {11, 11, .step = nest}}, 1);
}

/* They gather at the corner, where every axis wraps. */
static void go_to_corner(struct weft_lp *world, void *self)
{
    const struct spot way = draw_way(world->random, 400);
    weft_move_to(self, (double)way.at[0] / 16, (double)way.at[1] / 16, (double)way.at[2] / 16);
}

static void look_and_walk(struct weft_lp *world, void *self)
{
    const struct query query = {BALL, 1e7 * (double)weft_index(world->random, 2) + 9.5,
                                weft_position(self)};
    const uint64_t id = ((const struct weft_turtle *)self)->id;
    uint64_t difference = 0;
    WEFT_FOR(weft_turtles(WEFT_ALL), const struct weft_turtle *turtle)
        difference += turtle->id == id ? 0 : naive_share(query, turtle->id, weft_position(turtle));
    WEFT_FOR_NEAR(weft_in_radius(weft_turtles(WEFT_ALL), self, query.radius),
                  const struct weft_turtle *turtle, away)
        difference -= mixed_with(turtle->id, away);
    MUST(world, difference == 0);
    weft_forward(self, 3);
}

static void count_and_walk(struct weft_lp *world, void *self)
{
    LOG(world, weft_count(weft_neighbours(weft_turtles(WEFT_ALL), self, 4)));
    weft_forward(self, 3);
}

static void roam(struct weft_lp *world)
{
    weft_create(ANTS, 100, go_to_corner);
    weft_create(BEES, 100, NULL);
    weft_ask(weft_n_of(weft_turtles(WEFT_ALL), 40), look_and_walk);
    weft_ask_atomic(weft_turtles(WEFT_ALL), 4, count_and_walk);
    weft_ask_atomic(weft_n_of(weft_turtles(WEFT_ALL), 40), WEFT_ANYWHERE, look_and_walk);
    MUST(world, weft_count(weft_turtles(WEFT_ALL)) == 200 * ((uint64_t)world->now + 1));
}

Test(steps_areas, a_space_a_billion_wide_costs_only_its_turtles)
{
    enum { BILLION = 1000000000 };
    for (uint32_t depth = 1; depth <= BILLION; depth += BILLION - 1) {
        const struct stage sparse = {
            {BILLION, BILLION, depth, WEFT_TORUS, .step = roam}, .lacks_patches = true, .ticks = 2};
        const struct result result = run_stepped(model_of_stage(sparse), "--memory-limit=32M");
        cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
    }
}
