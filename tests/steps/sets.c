/* Tests, draws and totals, and what the read phase shows an agent. */
#include "tests/steps/stage.h"

TestSuite(steps_sets, .init = enter_scratch);

enum { CROWD = 700 };

static void run_step(void (*step)(struct weft_lp *world))
{
    play((struct stage){.space = {5, 33, 1, WEFT_TORUS, .step = step, .finds = true}}, 1);
}

static void take_id(struct weft_lp *world, void *self)
{
    (void)world;
    struct ant *ant = self;
    ant->name = ant->turtle.id;
}

static void make_crowd(void)
{
    weft_create(ANTS, CROWD - 100, take_id);
    weft_create(BEES, 100, take_id);
}

static bool is_even(struct weft_lp *world, const void *ant)
{
    (void)world;
    return ((const struct ant *)ant)->name % 2 == 0;
}

static bool is_third(struct weft_lp *world, const void *ant)
{
    (void)world;
    return ((const struct ant *)ant)->name % 3 == 0;
}

static bool is_low(struct weft_lp *world, const void *ant)
{
    (void)world;
    return ((const struct ant *)ant)->name <= 60;
}

static double name_of(struct weft_lp *world, const void *ant)
{
    (void)world;
    return (double)((const struct ant *)ant)->name;
}

static double value_of(struct weft_lp *world, const void *ant)
{
    (void)world;
    return (double)((const struct ant *)ant)->value;
}

static double odd_name_of(struct weft_lp *world, const void *ant)
{
    return is_even(world, ant) ? NAN : name_of(world, ant);
}

static void check_totals(struct weft_lp *world, void *self)
{
    (void)self;
    const struct weft_set all = weft_turtles(WEFT_ALL);
    const struct weft_set few = weft_with(weft_with(weft_with(all, is_even), is_third), is_low);
    struct weft_totals totals = weft_of(few, name_of);
    MUST(world, weft_count(few) == 10 && totals.count == 10 && totals.sum == 330);
    MUST(world, totals.mean == 33 && totals.minimum == 6 && totals.maximum == 60);
    MUST(world, totals.lowest == weft_find(6) && totals.highest == weft_find(60));
    totals = weft_of(all, odd_name_of);
    MUST(world, totals.count == CROWD / 2 && totals.sum == CROWD * CROWD / 4.0);
    MUST(world, totals.minimum == 1 && totals.highest == weft_find(CROWD - 1));
    totals = weft_of(few, odd_name_of);
    MUST(world, totals.count == 0 && totals.sum == 0 && !totals.lowest && !totals.highest);
    MUST(world, isnan(totals.mean) && isnan(totals.minimum) && isnan(totals.maximum));
    MUST(world, !weft_one_of(weft_with(weft_turtles(BEES), is_low)));
    LOG(world, ((const struct ant *)weft_of(all, value_of).lowest)->name);
}

static void total_in_every_way(struct weft_lp *world)
{
    make_crowd();
    check_totals(world, NULL);
    weft_ask(weft_n_of(weft_turtles(WEFT_ALL), 3), check_totals);
    weft_die(&place(ANTS, 0, 0, 0)->turtle);
    check_totals(world, NULL);
}

Test(steps_sets, totals_are_the_same_for_the_observer_and_for_an_agent)
{
    run_step(total_in_every_way);
}

/* Pairs cancel, and leave the ones. */
static double wild_value_of(struct weft_lp *world, const void *ant)
{
    (void)world;
    const uint64_t name = ((const struct ant *)ant)->name;
    const double wild = ldexp(1.2345678901, (int)(name / 4 * 11) - 950);
    return name % 4 == 1 ? wild : name % 4 == 2 ? -wild : 1;
}

static void total_wild_values(struct weft_lp *world)
{
    make_crowd();
    MUST(world, weft_of(weft_turtles(WEFT_ALL), wild_value_of).sum == CROWD / 2.0);
}

Test(steps_sets, a_sum_is_exact)
{
    run_step(total_wild_values);
}

static void count_turn(struct weft_lp *world, void *self)
{
    (void)world;
    ((struct ant *)self)->value++;
}

static void expect_turns(struct weft_lp *world, struct weft_set set, double turns)
{
    for (int is_atomic = 0; is_atomic <= 1; is_atomic++) {
        if (is_atomic)
            weft_ask_atomic(set, 1, count_turn);
        else
            weft_ask(set, count_turn);
        const struct weft_totals totals = weft_of(weft_turtles(WEFT_ALL), value_of);
        MUST(world, totals.sum == turns && totals.maximum == (turns > 0));
        WEFT_FOR(weft_turtles(WEFT_ALL), struct ant * ant)
            ant->value = 0;
    }
}

static void ask_some(struct weft_lp *world)
{
    const struct weft_set all = weft_turtles(WEFT_ALL);
    weft_ask(all, count_turn); /* of nobody */
    weft_ask_atomic(weft_n_of(all, 5), 1, count_turn);
    make_crowd();
    expect_turns(world, weft_turtles(BEES), 100);
    expect_turns(world, weft_with(all, is_even), CROWD / 2.0);
    expect_turns(world, weft_n_of(all, 0), 0);
    expect_turns(world, weft_n_of(all, CROWD + 1), CROWD);
    expect_turns(world, weft_n_of(weft_with(all, is_low), 50), 50);
    expect_turns(world, weft_with(weft_n_of(weft_with(all, is_low), 99), is_even), 30);
    MUST(world, weft_count(weft_with(weft_n_of(all, 50), is_low)) < 25);
}

Test(steps_sets, an_ask_reaches_each_member_once)
{
    run_step(ask_some);
}

static void ask_around_a_newcomer(struct weft_lp *world)
{
    make_crowd();
    struct ant *centre = place(ANTS, 2, 30, 0);
    const uint64_t id = centre->turtle.id;
    const uint64_t near = weft_count(weft_in_radius(weft_turtles(WEFT_ALL), centre, 2));
    weft_ask(weft_in_radius(weft_turtles(WEFT_ALL), centre, 2), count_turn);
    centre = weft_find(id);
    MUST(world, near > 0 && centre->value == 0);
    weft_die(&centre->turtle);
    weft_ask_atomic(weft_in_radius(weft_turtles(WEFT_ALL), centre, 2), 0, count_turn);
    const struct weft_totals totals = weft_of(weft_turtles(WEFT_ALL), value_of);
    MUST(world, totals.sum == 2 * (double)near && totals.maximum == 2);
}

Test(steps_sets, the_centre_of_an_ask_may_be_new_or_dead)
{
    run_step(ask_around_a_newcomer);
}

static bool is_named_below_mine(struct weft_lp *world, const void *ant)
{
    return name_of(world, ant) < name_of(world, weft_myself());
}

static void ask_the_lower(struct weft_lp *world, const void *centre, double turns)
{
    const struct weft_set all = weft_turtles(WEFT_ALL);
    const double before = weft_of(all, value_of).sum;
    weft_ask(weft_with(weft_in_radius(all, centre, 99), is_named_below_mine), count_turn);
    MUST(world, weft_of(all, value_of).sum == before + turns);
}

/* In each case the ask has to sort the turtles first. */
static void ask_around_odd_centres(struct weft_lp *world)
{
    make_crowd();
    weft_die(weft_find(1));
    ask_the_lower(world, &(struct ant){.name = 11}, 9);
    struct ant *centre = weft_find(21);
    weft_die(&centre->turtle);
    ask_the_lower(world, centre, 19);
    centre = place(BEES, 0, 0, 0);
    centre->name = 31;
    weft_die(&centre->turtle);
    ask_the_lower(world, centre, 28);
}

Test(steps_sets, a_test_sees_the_variables_of_a_made_up_or_dead_centre)
{
    run_step(ask_around_odd_centres);
}

static void change_everything(struct weft_lp *world, void *self)
{
    struct ant *ant = self;
    const struct weft_vector was = weft_position(self);
    ant->value = 1;
    weft_forward(self, 7);
    const struct ant *child = weft_hatch(ANTS, self);
    if (is_even(world, self))
        weft_die(self);
    const struct ant *original = weft_find(ant->turtle.id);
    MUST(world, original->value == 0 && original->turtle.y == was.y);
    MUST(world, !weft_find(child->turtle.id) && weft_count(weft_turtles(WEFT_ALL)) == CROWD);
    WEFT_FOR(weft_in_radius(weft_turtles(WEFT_ALL), self, 1), const struct ant *other)
        MUST(world, other->value == 0 && other != original);
}

static void copy_the_next(struct weft_lp *world, void *self)
{
    (void)world;
    ((struct patch *)self)->name = ((const struct patch *)weft_patch_toward(self, 0, -1, 0))->name;
}

static void read_the_past(struct weft_lp *world)
{
    make_crowd();
    weft_ask(weft_turtles(WEFT_ALL), change_everything);
    MUST(world, weft_count(weft_turtles(WEFT_ALL)) == CROWD + CROWD / 2);
    MUST(world, weft_of(weft_turtles(WEFT_ALL), value_of).sum == CROWD + CROWD / 2.0 - 100);
    weft_ask(weft_patches(), name_patch);
    weft_ask(weft_patches(), copy_the_next);
    WEFT_FOR(weft_patches(), const struct patch *patch)
        MUST(world, (patch->name + 5) % spot_count() == index_of(spot_under(weft_position(patch))));
}

Test(steps_sets, the_read_phase_shows_the_world_as_it_was)
{
    run_step(read_the_past);
}

static void log_name(struct weft_lp *world, void *self)
{
    LOG(world, ((const struct ant *)self)->name);
}

static void log_in_asks(struct weft_lp *world)
{
    make_crowd();
    LOG(world, "first");
    weft_ask(weft_turtles(WEFT_ALL), log_name);
    LOG(world, "again");
    WEFT_FOR(weft_turtles(WEFT_ALL), struct ant * ant)
        log_name(world, ant);
    LOG(world, "atomic");
    weft_ask_atomic(weft_turtles(WEFT_ALL), 1, log_name);
    LOG(world, "last");
}

Test(steps_sets, rows_of_an_ask_lie_between_the_observers)
{
    run_step(log_in_asks);
    const char *first = logged(), *again = strstr(first, "again"),
               *atomic = strstr(first, "atomic");
    cr_assert(strncmp(first, "first ", 6) == 0 && again && atomic);
    const size_t length = (size_t)(again - first) - 6;
    cr_assert_gt(length, 2 * (size_t)CROWD);
    cr_assert(atomic == again + 6 + length && memcmp(first + 6, again + 6, length) == 0);
    cr_assert_str_eq(atomic + 7 + length, "last ");
}

static bool is_like_myself(struct weft_lp *world, const void *ant)
{
    return is_even(world, ant) == is_even(world, weft_myself());
}

static double count_kin(struct weft_lp *world, const void *ant)
{
    const void *outer = weft_myself();
    const struct weft_set near = weft_in_radius(weft_turtles(WEFT_ALL), ant, 1);
    uint64_t kin = 0;
    WEFT_FOR(near, const void *other)
        kin += is_even(world, other) == is_even(world, ant);
    MUST(world, weft_count(weft_with(near, is_like_myself)) == kin && weft_myself() == outer);
    return (double)kin;
}

static void look_for_kin(struct weft_lp *world, void *self)
{
    MUST(world, weft_count(weft_with(weft_turtles(WEFT_ALL), is_like_myself)) == CROWD / 2);
    weft_of(weft_here(weft_turtles(WEFT_ALL), self), count_kin);
    MUST(world, !weft_myself());
}

static void step_of_kin(struct weft_lp *world)
{
    make_crowd();
    weft_ask(weft_turtles(BEES), look_for_kin);
    MUST(world, weft_of(weft_turtles(ANTS), count_kin).sum > CROWD);
}

Test(steps_sets, a_test_knows_whom_it_is_for)
{
    run_step(step_of_kin);
}

static double rank_of(struct weft_lp *world, const void *ant)
{
    const uint64_t rank = weft_count(weft_with(weft_turtles(BEES), is_named_below_mine));
    MUST(world, (double)rank == name_of(world, ant) - (CROWD - 99));
    return (double)rank;
}

static bool is_in_front(struct weft_lp *world, const void *ant)
{
    return rank_of(world, ant) < 10;
}

static void rank_the_bees(struct weft_lp *world, void *self)
{
    (void)self;
    MUST(world, weft_of(weft_turtles(BEES), rank_of).maximum == 99);
    MUST(world, weft_count(weft_with(weft_turtles(BEES), is_in_front)) == 10);
}

static void rank_in_every_way(struct weft_lp *world)
{
    make_crowd();
    rank_the_bees(world, NULL);
    weft_ask(weft_n_of(weft_turtles(ANTS), 1), rank_the_bees);
    place(ANTS, 0, 0, 0); /* so that the observer goes over the set alone */
    rank_the_bees(world, NULL);
}

Test(steps_sets, a_set_within_a_test_or_reporter_is_for_the_agent_of_that)
{
    run_step(rank_in_every_way);
}
