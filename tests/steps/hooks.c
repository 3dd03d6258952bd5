/* Leaving and arriving. A turtle's value is the number of its partition, plus 1. */
#include "tests/steps/stage.h"

TestSuite(steps_hooks, .init = enter_scratch);

struct census {
    uint64_t ids, crossings;
};

static void leave(struct weft_lp *world, void *turtle, const struct weft_partition *partition)
{
    struct ant *ant = turtle;
    struct census *census = partition->data;
    MUST(world, !stage.space.arrive || ant->value == partition->number + 1);
    MUST(world,
         ant->turtle.is_dead || (uint32_t)ant->turtle.y - partition->first_row >= partition->rows);
    census->ids -= ant->turtle.id;
    census->crossings++;
    ant->value = 0;
    LOG(world, mixed(ant->turtle.id, weft_random_bits(world->random)));
}

static void arrive(struct weft_lp *world, void *turtle, const struct weft_partition *partition)
{
    struct ant *ant = turtle;
    struct census *census = partition->data;
    MUST(world, !ant->turtle.is_dead && (!stage.space.leave || ant->value == 0));
    MUST(world, ant->value != partition->number + 1);
    census->ids += ant->turtle.id;
    census->crossings++;
    ant->value = partition->number + 1;
    LOG(world, ant->turtle.id);
}

static void live(struct weft_lp *world, void *self)
{
    const uint32_t lot = weft_index(world->random, 10);
    if (lot == 0) {
        struct ant *child = weft_hatch((int32_t)weft_index(world->random, 2), self);
        child->value = 0;
        weft_forward(&child->turtle, 1);
        if (weft_index(world->random, 4) == 0)
            weft_die(&child->turtle);
    }
    weft_forward(self, 1);
    if (lot == 1)
        weft_die(self);
}

static void check_partitions(struct weft_lp *world)
{
    uint32_t row = 0;
    uint64_t crossings = 0;
    const struct weft_partition *partition = NULL;
    for (uint32_t number = 0; (partition = weft_partition_at(number)); number++) {
        const struct census *census = partition->data;
        uint64_t ids = 0;
        MUST(world, partition->number == number && partition->first_row == row && partition->rows);
        row += partition->rows;
        WEFT_FOR(weft_turtles(WEFT_ALL), const struct ant *ant) {
            if (ant->turtle.y < partition->first_row || ant->turtle.y >= row)
                continue;
            MUST(world, !stage.space.arrive || ant->value == number + 1);
            ids += ant->turtle.id;
        }
        MUST(world, !stage.space.arrive || !stage.space.leave || census->ids == ids);
        crossings += census->crossings;
    }
    MUST(world, row == side(1) && crossings > 0);
}

static void step(struct weft_lp *world)
{
    weft_create(ANTS, 150, live);
    WEFT_FOR(weft_n_of(weft_turtles(WEFT_ALL), 30), void *turtle)
        live(world, turtle);
    weft_ask(weft_turtles(WEFT_ALL), live);
    check_partitions(world);
    weft_ask_atomic(weft_turtles(WEFT_ALL), world->now == 1 ? WEFT_ANYWHERE : 1, live);
    check_partitions(world);
}

Test(steps_hooks, each_crossing_birth_and_death_is_announced_once)
{
    static const struct weft_space SPACES[] = {
        {3, 19, 1, WEFT_TORUS, .leave = leave, .arrive = arrive},
        {3, 35, 3, 0, .leave = leave, .arrive = arrive},
        {5, 1, 1, 0, .leave = leave, .arrive = arrive},
        {3, 19, 1, WEFT_TORUS, .leave = leave},
        {3, 19, 1, WEFT_TORUS, .arrive = arrive},
    };
    for (size_t i = 0; i < sizeof SPACES / sizeof *SPACES; i++) {
        struct stage hooked = {SPACES[i], .ticks = SLOWDOWN > 1 ? 2 : 3};
        hooked.space.step = step;
        hooked.space.partition_size = sizeof(struct census);
        play(hooked, i);
    }
}

static void go_and_return(struct weft_lp *world, void *self)
{
    (void)world;
    const struct weft_vector home = weft_position(self);
    weft_move_to(self, home.x, home.y + 5, 0);
    weft_move_to(self, home.x, home.y, 0);
}

static void travel(struct weft_lp *world)
{
    (void)world;
    place(ANTS, 0, 0, 0);
    weft_ask(weft_turtles(ANTS), go_and_return);
    weft_ask_atomic(weft_turtles(ANTS), 5, go_and_return);
}

Test(steps_hooks, a_round_trip_is_no_crossing)
{
    play((struct stage){.space = {3, 19, .step = travel, .leave = leave, .arrive = arrive,
                                  .partition_size = sizeof(struct census)}},
         1);
    cr_assert_str_eq(logged(), "1 ");
}
