/* Neighbourhoods, and crowds that cross between workers. */
#include <criterion/criterion.h>

#include "tests/agents/script.h"

TestSuite(agents_space, .init = enter_scratch);

static void publish_id(struct weft_lp *here)
{
    spot_of(here)->value = here->id;
}

/* Every region checks that it sees each neighbour once; the middle one says how many it has. */
static void count_neighbours(struct weft_lp *here)
{
    bool seen[128] = {false};
    uint32_t count = 0;
    WEFT_FOR_NEIGHBOURS(here, const double *value) {
        const uint32_t region = weft_neighbour_region(here, value);
        WEFT_CHECK(here, *value == region && region != here->id && !seen[region], "a wrong view");
        seen[region] = true;
        count++;
    }
    if (here->id == here->lps / 2)
        say(here, "%u", count);
}

Test(agents_space, neighbourhoods_have_the_known_sizes)
{
    static const struct {
        struct weft_shape shape;
        uint32_t radius, count;
    } CASES[] = {
        {{WEFT_HEXAGONS, 9, 9, false, 0}, 1, 6},   {{WEFT_HEXAGONS, 9, 9, false, 0}, 2, 18},
        {{WEFT_HEXAGONS, 9, 9, false, 0}, 3, 36},  {{WEFT_SQUARES_8, 2, 2, true, 0}, 1, 3},
        {{WEFT_SQUARES_8, 1, 2, true, 0}, 1, 1},   {{WEFT_SQUARES_8, 1, 1, true, 0}, 1, 0},
        {{WEFT_SQUARES_4, 5, 3, true, 0}, 99, 14}, {{WEFT_HEXAGONS, 3, 4, true, 0}, 99, 11},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        const struct script script = {
            .shape = CASES[i].shape,
            .regions = {.published = sizeof(double), .radius = CASES[i].radius},
            .init = publish_id,
            .finish = count_neighbours,
        };
        const struct result result = run_model(model_of_script(script), "--out=run --force");
        cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
        expect_contains(read_file("run/story.csv"), text_of(" %u\n", CASES[i].count));
    }
}

static void survey(struct weft_lp *here, const void *args)
{
    (void)args;
    double sum = 0;
    WEFT_FOR_NEIGHBOURS(here, const double *value) {
        sum += *value;
    }
    say(here, "%g east %d", sum, weft_neighbour_toward(here, WEFT_EAST) != NULL);
}

static void build_walls(struct weft_lp *here, const void *args)
{
    (void)args;
    if (here->now < 3)
        weft_topology_set_cost(here, weft_topology_of(here), 0, 1, INFINITY);
    else
        weft_topology_set_blocked(here, weft_topology_of(here), 3, true);
}

static void plan_walls(struct weft_lp *here)
{
    for (int time = 1; time <= 5; time++)
        weft_region_update(here, time % 2 ? 0 : 2, time, time % 2 ? survey : build_walls, NULL, 0);
    weft_region_update(here, 4, 6, survey, NULL, 0);
}

Test(agents_space, a_far_region_closes_edges_and_builds_obstacles)
{
    expect_story((struct script){.regions = {.published = sizeof(double), .other_lps = 1},
                                 .init = publish_id,
                                 .opening = plan_walls},
                 "1@0 4 east 1; 3@0 3 east 0; 5@0 0 east 0; 6@4 0 east 0");
}

static void publish_a_term(struct weft_lp *here, const void *args)
{
    static const double TERMS[9] = {[1] = 1e16, [3] = 1, [5] = -1e16, [7] = 1};
    (void)args;
    spot_of(here)->value = TERMS[here->id];
}

static void plan_a_sum(struct weft_lp *here)
{
    for (uint32_t region = 0; region < here->lps; region++)
        weft_region_update(here, region, 1, publish_a_term, NULL, 0);
    weft_region_update(here, 4, 2, survey, NULL, 0);
}

/* North, east, south and west: (1e16 - 1e16) + 1 + 1. */
Test(agents_space, a_sum_over_neighbours_has_the_same_bits_everywhere)
{
    expect_story((struct script){.shape = {WEFT_SQUARES_4, 3, 3, false, 0},
                                 .regions.published = sizeof(double),
                                 .opening = plan_a_sum},
                 "2@4 2 east 1");
}

enum { JUMPERS = 40, JUMPS = 100 };

struct jumper {
    uint32_t number, jumps;
};

static void jump(struct weft_lp *here, struct weft_agent *agent)
{
    struct jumper *me = weft_agent_data(agent);
    WEFT_CHECK(here, me->jumps == here->now, "a change was lost");
    if (me->jumps++ < JUMPS)
        weft_agent_move(agent, weft_index(&agent->random, here->lps), 1, jump);
    else
        weft_agent_move(agent, 0, 1, NULL);
}

static void start_jumping(struct weft_lp *here, struct weft_agent *agent, uint32_t number)
{
    ((struct jumper *)weft_agent_data(agent))->number = number;
    jump(here, agent);
}

static void count_jumpers(struct weft_lp *here)
{
    uint64_t numbers = 0;
    WEFT_FOR_AGENTS(here, agent) {
        numbers += UINT64_C(1) << ((const struct jumper *)weft_agent_data(agent))->number;
    }
    if (numbers)
        say(here, "%u %lx", weft_agent_count(here), numbers);
}

Test(agents_space, jumpers_are_neither_lost_nor_doubled_and_keep_every_change)
{
    const struct script script = {
        .shape = {WEFT_SQUARES_4, 5, 5, true, 0},
        .regions = {.agents = JUMPERS, .agent_size = sizeof(struct jumper), .start = start_jumping},
        .finish = count_jumpers,
    };
    cr_assert(expect_story(script, "101@0 40 ffffffffff").summary.rollbacks > 0);
}
