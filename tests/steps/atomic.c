/* An atomic ask equals some order of whole turns.
 *
 * Each turn stamps the patches within its reach with a logical clock, and records what it saw. The
 * turns are then replayed by that clock on a plain array, where they must see and leave the same.
 */
#include <stdatomic.h>
#include <stdlib.h>

#include "tests/steps/stage.h"

TestSuite(steps_atomic, .init = enter_scratch);

enum { MOST = 2048, FAR = 3 /* how far a turn looks if it may go anywhere */ };
enum deed { KILL, HATCH, PUSH, SHOVE, WALK, GIVE, DIG, DEEDS };

struct turn {
    uint64_t clock, seed, seen;
    uint64_t actor; /* a turtle's name, or a patch's */
};

struct twin {
    uint64_t name, value;
    struct spot spot;
    bool is_dead, is_due;
};

static uint32_t declared_reach;
static bool asks_patches;

static struct turn turns[MOST];
static atomic_uint turn_count; /* orders nothing */
static uint64_t clocks[MOST], values[MOST];
static struct twin twins[MOST];
static size_t twin_count;
static uint64_t deeds_done[DEEDS], turns_after_a_push;

static uint32_t reach(void)
{
    return declared_reach == WEFT_ANYWHERE ? FAR : declared_reach;
}

struct choice {
    enum deed deed;
    struct spot goal;
    bool has_goal;
};

static struct choice choose(struct turn turn, struct spot origin)
{
    struct weft_random random = weft_random_stream(turn.seed, turn.seen);
    struct choice choice = {weft_index(&random, DEEDS), origin, false};
    choice.has_goal = shift(&choice.goal, draw_way(&random, reach()));
    return choice;
}

static uint64_t sight_of(uint64_t name, uint64_t value, struct spot spot)
{
    return mixed(mixed(name, value), index_of(spot));
}

static uint64_t stamp(struct spot origin)
{
    uint64_t clock = 0;
    for (size_t i = 0; i < spot_count(); i++)
        if (steps_between(origin, spot_at(i)) <= reach() && clocks[i] >= clock)
            clock = clocks[i] + 1;
    for (size_t i = 0; i < spot_count(); i++)
        if (steps_between(origin, spot_at(i)) <= reach())
            clocks[i] = clock;
    return clock;
}

static struct ant *look(struct turn *turn, const void *self)
{
    const struct weft_set areas[] = {weft_here(weft_turtles(WEFT_ALL), self),
                                     weft_neighbours(weft_turtles(WEFT_ALL), self, reach())};
    struct ant *victim = NULL;
    for (size_t i = 0; i < 2; i++) {
        WEFT_FOR(areas[i], struct ant * ant) {
            turn->seen += sight_of(ant->name, ant->value, spot_under(weft_position(ant)));
            if (!victim || mixed(turn->seed, ant->name) < mixed(turn->seed, victim->name))
                victim = ant;
        }
    }
    turn->seen += ((const struct patch *)weft_patch_here(self))->value;
    WEFT_FOR(weft_neighbours(weft_patches(), self, reach()), const struct patch *patch)
        turn->seen += patch->value;
    return victim;
}

static void act(struct weft_lp *world, void *self)
{
    const struct spot origin = spot_under(weft_position(self));
    struct turn turn = {stamp(origin), weft_random_bits(world->random), 0,
                        asks_patches ? index_of(origin) : ((const struct ant *)self)->name};
    struct ant *victim = look(&turn, self);
    turns[atomic_fetch_add_explicit(&turn_count, 1, memory_order_relaxed)] = turn;
    const struct choice choice = choose(turn, origin);
    if (!choice.has_goal)
        return;
    struct patch *goal = weft_patch_at(choice.goal.at[0], choice.goal.at[1], choice.goal.at[2]);
    if (choice.deed == KILL && victim) {
        weft_die(&victim->turtle);
    } else if (choice.deed == HATCH) {
        struct ant *child = weft_hatch((int32_t)(turn.seed % 2), self);
        child->name = turn.seed;
        child->value = 0;
        weft_move_onto(&child->turtle, goal);
    } else if ((choice.deed == PUSH || choice.deed == SHOVE) && victim) {
        weft_move_onto(&victim->turtle, goal);
    } else if (choice.deed == WALK && !asks_patches) {
        weft_move_onto(self, goal);
    } else if (choice.deed == GIVE && victim) {
        victim->value = turn.seen;
    } else {
        goal->value = mixed(goal->value, turn.seen);
    }
}

static struct twin *look_naively(struct weft_lp *world, struct turn turn, const struct twin *self,
                                 struct spot origin)
{
    struct twin *victim = NULL;
    uint64_t seen = 0;
    for (struct twin *twin = twins; twin < twins + twin_count; twin++) {
        if (twin == self || twin->is_dead || steps_between(origin, twin->spot) > reach())
            continue;
        seen += sight_of(twin->name, twin->value, twin->spot);
        if (!victim || mixed(turn.seed, twin->name) < mixed(turn.seed, victim->name))
            victim = twin;
    }
    for (size_t i = 0; i < spot_count(); i++)
        seen += steps_between(origin, spot_at(i)) <= reach() ? values[i] : 0;
    MUST(world, seen == turn.seen);
    return victim;
}

static void replay(struct weft_lp *world, struct turn turn)
{
    struct twin *self = NULL;
    for (size_t i = 0; !asks_patches && i < twin_count; i++)
        self = twins[i].name == turn.actor ? &twins[i] : self;
    MUST(world, asks_patches || (self && self->is_due && !self->is_dead));
    if (self)
        self->is_due = false;
    const struct spot origin = self ? self->spot : spot_at(turn.actor);
    struct twin *victim = look_naively(world, turn, self, origin);
    const struct choice choice = choose(turn, origin);
    if (!choice.has_goal)
        return;
    deeds_done[choice.deed] += victim != NULL;
    if (choice.deed == KILL && victim) {
        victim->is_dead = true;
    } else if (choice.deed == HATCH) {
        twins[twin_count++] = (struct twin){.name = turn.seed, .spot = choice.goal};
    } else if ((choice.deed == PUSH || choice.deed == SHOVE) && victim) {
        victim->spot = choice.goal;
        turns_after_a_push += victim->is_due;
    } else if (choice.deed == WALK && self) {
        self->spot = choice.goal;
    } else if (choice.deed == GIVE && victim) {
        victim->value = turn.seen;
    } else {
        values[index_of(choice.goal)] = mixed(values[index_of(choice.goal)], turn.seen);
    }
}

static void copy_world(void)
{
    twin_count = 0;
    WEFT_FOR(weft_turtles(WEFT_ALL), const struct ant *ant)
        twins[twin_count++] = (struct twin){ant->name, ant->value, spot_under(weft_position(ant)),
                                            false, !asks_patches};
    WEFT_FOR(weft_patches(), const struct patch *patch)
        values[patch->name] = patch->value;
}

static void compare_worlds(struct weft_lp *world)
{
    uint64_t expected = 0, found = 0;
    for (const struct twin *twin = twins; twin < twins + twin_count; twin++) {
        MUST(world, twin->is_dead || !twin->is_due);
        expected += twin->is_dead ? 0 : sight_of(twin->name, twin->value, twin->spot);
    }
    WEFT_FOR(weft_turtles(WEFT_ALL), const struct ant *ant) {
        found += sight_of(ant->name, ant->value, spot_under(weft_position(ant)));
        LOG(world, mixed(ant->name, ant->turtle.id));
    }
    MUST(world, found == expected && (!asks_patches || turn_count == spot_count()));
    WEFT_FOR(weft_patches(), const struct patch *patch)
        MUST(world, values[patch->name] == patch->value);
}

static int by_clock(const void *a, const void *b)
{
    const uint64_t first = ((const struct turn *)a)->clock;
    const uint64_t second = ((const struct turn *)b)->clock;
    return (first > second) - (first < second);
}

static void take_name(struct weft_lp *world, void *self)
{
    ((struct ant *)self)->name = weft_random_bits(world->random);
}

static void step(struct weft_lp *world)
{
    weft_ask(weft_patches(), name_patch);
    weft_create(world->now == 0 ? ANTS : BEES, 70, take_name);
    copy_world();
    turn_count = 0;
    weft_ask_atomic(asks_patches ? weft_patches() : weft_turtles(WEFT_ALL), declared_reach, act);
    qsort(turns, turn_count, sizeof *turns, by_clock);
    for (size_t i = 0; i < turn_count; i++)
        replay(world, turns[i]);
    compare_worlds(world);
}

static void expect_every_deed(void)
{
    for (size_t i = 0; i < DEEDS; i++)
        cr_assert_gt(deeds_done[i], 0);
    cr_assert_gt(turns_after_a_push, 0);
}

Test(steps_atomic, equals_some_order_on_any_threads)
{
    static const struct {
        uint32_t reach, width, height, depth, wraps;
    } CASES[] = {
        {1, 2, 31, 1, WEFT_TORUS}, {2, 1, 25, 2, WEFT_WRAP_Y}, {0, 2, 20, 2, 0},
        {4, 2, 67, 1, WEFT_TORUS}, {5, 1, 70, 2, WEFT_WRAP_Z}, {WEFT_ANYWHERE, 4, 20, 1, 0},
        {1, 3, 7, 3, WEFT_TORUS},  {3, 3, 24, 1, WEFT_TORUS},
    };
    for (size_t i = 0; i < (SLOWDOWN > 5 ? 8 : 16); i++) {
        declared_reach = CASES[i / 2].reach;
        asks_patches = i % 2;
        play((struct stage){{CASES[i / 2].width, CASES[i / 2].height, CASES[i / 2].depth,
                             CASES[i / 2].wraps, .step = step},
                            .ticks = SLOWDOWN > 1 ? 1 : 2},
             i);
    }
    expect_every_deed();
}

Test(steps_atomic, equals_some_order_in_spaces_of_any_shape)
{
    for (uint64_t seed = 1; seed <= 80 / SLOWDOWN; seed++) {
        struct weft_random random = weft_random_stream(seed, 0);
        struct stage drawn = {draw_space(&random, 300), .ticks = 2};
        drawn.space.step = step;
        declared_reach = weft_index(&random, 5);
        asks_patches = seed % 4 == 0;
        play_once(drawn, seed);
    }
    expect_every_deed();
}

static void count_globally(struct weft_lp *world, void *self)
{
    struct globals *globals = world->state;
    ((struct ant *)self)->value = globals->value++;
    LOG(world, ((struct ant *)self)->value);
    weft_free(world, weft_malloc(world, 8));
}

static void number_off(struct weft_lp *world)
{
    (void)world;
    weft_create(ANTS, 5, NULL);
    weft_ask_atomic(weft_turtles(ANTS), WEFT_ANYWHERE, count_globally);
}

Test(steps_atomic, without_a_limit_may_do_what_the_observer_does)
{
    play((struct stage){.space = {9, 40, .step = number_off}}, 1);
    cr_assert_str_eq(logged(), "0 1 2 3 4 ");
}
