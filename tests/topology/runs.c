/* Topologies at size, and as events change them. */
#include <criterion/criterion.h>
#include <math.h>

#include "abm/topology/topology.h"
#include "tests/input/probe.h"
#include "tests/support/simulation.h"

TestSuite(topology_runs, .init = enter_scratch);

static void count_cells(struct weft_setup *setup, const char *path)
{
    (void)path;
    const struct weft_topology *hexagons =
        weft_topology_new(setup, &(struct weft_shape){WEFT_HEXAGONS, 32749, 32768, true, 0});
    const uint32_t last = weft_topology_regions(hexagons) - 1;
    cr_assert_eq(weft_topology_xy(hexagons, last).x, 32748);
    cr_assert_eq(weft_topology_at(hexagons, -1, -1), last);
    for (uint32_t radius = 1; radius <= 3; radius++)
        cr_assert_eq(weft_topology_within(NULL, hexagons, last, radius, NULL, 0),
                     3 * radius * (radius + 1));
    cr_assert_eq(weft_topology_path_cost(NULL, hexagons, 0, weft_topology_at(hexagons, -9000, 0)),
                 9000);
}

Test(topology_runs, a_grid_of_a_billion_cells_needs_no_memory_for_them)
{
    probe_accepts(count_cells, "");
}

static void use_large_ones(struct weft_setup *setup, const char *path)
{
    (void)path;
    enum { REGIONS = 1000000 / SLOWDOWN };
    struct weft_topology *mesh =
        weft_topology_new(setup, &(struct weft_shape){.kind = WEFT_MESH, .regions = REGIONS});
    weft_topology_set_cost(NULL, mesh, 7, 9, 5);
    weft_topology_set_cost(NULL, mesh, 7, 0, INFINITY);
    weft_topology_set_blocked(NULL, mesh, 1, true);
    cr_assert_eq(weft_topology_neighbours(mesh, 7, NULL, 0), REGIONS - 3);
    cr_assert_eq(weft_topology_path_cost(NULL, mesh, 7, 9), 2);
    cr_assert_eq(weft_topology_next_hop(NULL, mesh, 7, 9), 2);

    /* There are more destinations than trees, and each is near. */
    struct weft_topology *grid = weft_topology_new(
        setup, &(struct weft_shape){WEFT_SQUARES_4, 1000, REGIONS / 1000, false, 0});
    for (uint32_t x = 1; x < 999; x += 2)
        weft_topology_set_blocked(NULL, grid, 5000 + x, true);
    for (uint32_t i = 0; i < 2000; i++) {
        const uint32_t x = 1 + i * 7 % 990;
        cr_assert_eq(weft_topology_path_cost(NULL, grid, 4000 + x, 6000 + x), x % 2 ? 4 : 2);
    }
}

Test(topology_runs, a_million_regions_with_changed_edges)
{
    probe_accepts(use_large_ones, "");
}

static void expect_shares(const struct weft_topology *topology, const double *shares, size_t count)
{
    enum { DRAWS = 20000 };
    struct weft_random random = weft_random_stream(1, 2);
    uint32_t hits[64] = {0};
    for (int i = 0; i < DRAWS; i++)
        hits[weft_topology_random_neighbour(topology, 0, &random)]++;
    for (size_t i = 0; i < count; i++)
        cr_assert_leq(fabs(hits[i] - DRAWS * shares[i]), 4 * sqrt(DRAWS * shares[i]), "%zu", i);
}

static void draw_neighbours(struct weft_setup *setup, const char *path)
{
    (void)path;
    expect_shares(weft_topology_new(setup, &(struct weft_shape){WEFT_SQUARES_8, 2, 2, true, 0}),
                  (double[]){0, 1.0 / 3, 1.0 / 3, 1.0 / 3}, 4);
    struct weft_topology *star =
        weft_topology_new(setup, &(struct weft_shape){.kind = WEFT_STAR, .regions = 64});
    for (uint32_t region = 5; region < 64; region++)
        weft_topology_set_blocked(NULL, star, region, true);
    expect_shares(star, (double[]){0, 0.25, 0.25, 0.25, 0.25}, 5);
    weft_topology_set_weight(NULL, star, 0, 1, 3);
    weft_topology_set_weight(NULL, star, 0, 2, 0);
    weft_topology_set_cost(NULL, star, 0, 3, INFINITY);
    expect_shares(star, (double[]){0, 0.75, 0, 0, 0.25}, 5);
}

Test(topology_runs, random_neighbours_follow_the_weights)
{
    probe_accepts(draw_neighbours, "");
}

enum { REGIONS = 36 };
enum act { WALK, WALK_ON_GRAPH, IN_INIT, FROZEN, NO_EDGE, NEGATIVE, NO_REGION };

struct roads {
    int64_t act;
    struct weft_topology *map;
};

struct crossing {
    uint32_t path[REGIONS], near[REGIONS];
};

static void roads_setup(struct weft_setup *setup)
{
    struct roads *roads = setup->params;
    struct weft_edge edges[REGIONS];
    for (uint32_t i = 0; i < REGIONS; i++)
        edges[i] = (struct weft_edge){i, (i + 1) % REGIONS, 1, 1, true};
    const struct weft_shape torus = {WEFT_HEXAGONS, 6, 6, true, 0};
    roads->map = roads->act == WALK_ON_GRAPH || roads->act == FROZEN
                     ? weft_topology_of_edges(setup, REGIONS, edges, REGIONS)
                     : weft_topology_new(setup, &torus);
    roads->map->is_frozen = roads->act == FROZEN;
    setup->lps = REGIONS;
}

static void roads_init(struct weft_lp *lp)
{
    const struct roads *roads = lp->params;
    if (roads->act == IN_INIT)
        weft_topology_set_blocked(lp, roads->map, 0, false);
    weft_send(lp, lp->id, 1 + weft_topology_path_cost(lp, roads->map, lp->id, 0) / 16, 0, NULL, 0);
}

static void change_road(struct weft_lp *lp, const struct roads *roads)
{
    const uint32_t from = weft_index(lp->random, REGIONS);
    const uint32_t to = roads->act == WALK_ON_GRAPH
                            ? (from + 1 + weft_index(lp->random, REGIONS - 1)) % REGIONS
                            : around_at(topology_around(roads->map, from), 0);
    const uint32_t cost = weft_index(lp->random, 4);
    weft_topology_set_cost(lp, roads->map, from, to, cost < 3 ? (double)cost : INFINITY);
    weft_topology_set_weight(lp, roads->map, from, to, cost + 1);
    weft_topology_set_blocked(lp, roads->map, from % 5, cost == 0);
    WEFT_CHECK(lp, weft_topology_is_blocked(roads->map, from % 5) == (cost == 0), "not changed");
}

static void roads_handle(struct weft_lp *lp, const struct weft_event *event)
{
    const struct roads *roads = lp->params;
    struct crossing *here = lp->state;
    if (roads->act == FROZEN || roads->act == NO_EDGE || roads->act == NEGATIVE)
        weft_topology_set_cost(lp, roads->map, 0, 3, roads->act == NEGATIVE ? -1 : 1);
    if (roads->act == NO_REGION)
        weft_topology_next_hop(lp, roads->map, 0, REGIONS);
    if (weft_index(lp->random, 60) == 0)
        change_road(lp, roads);

    const uint32_t goal = (event->sender + here->path[2]) % REGIONS;
    const uint32_t length = weft_topology_path(lp, roads->map, lp->id, goal, here->path, REGIONS);
    const uint32_t near = weft_topology_within(lp, roads->map, lp->id, 2, here->near, REGIONS);
    uint32_t next = weft_topology_random_neighbour(roads->map, lp->id, lp->random);
    if (next == WEFT_NOWHERE || length > 3)
        next = length > 3 ? here->path[1] : here->near[near - 1];
    WEFT_ROW(lp, 0, lp->now, lp->id, length, near);
    weft_send(lp, next, weft_exponential(lp->random, 1), 0, NULL, 0);
}

static const struct weft_model roads_model = {
    .name = "roads",
    .params =
        (const struct weft_param[]){WEFT_INTEGER(struct roads, act, 0, 0, 9, "what it does"), {0}},
    .params_size = sizeof(struct roads),
    .tables = (const struct weft_table[]){{"walks", "time,region,length,near", "each event"}, {0}},
    .state_size = sizeof(struct crossing),
    .setup = roads_setup,
    .init = roads_init,
    .handle = roads_handle,
};

Test(topology_runs, changes_give_one_result_on_any_threads)
{
    const struct result result = run_everywhere(&roads_model, "act=%d --until=40", WALK);
    cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
    cr_assert_gt(result.summary.rollbacks, 0);
}

Test(topology_runs, new_edges_give_one_result_on_any_threads)
{
    const struct result result = run_everywhere(&roads_model, "act=%d --until=40", WALK_ON_GRAPH);
    cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
    cr_assert_gt(result.summary.rollbacks, 0);
}

Test(topology_runs, misuse_is_named)
{
    static const char *const messages[] = {
        [IN_INIT] = "changes only in setup and in events",
        [FROZEN] = "declare the edge at the start",
        [NO_EDGE] = "no edge from 0 to 3; only a graph can gain edges",
        [NEGATIVE] = "the cost is -1",
        [NO_REGION] = "weft_topology_next_hop: there is no region 36",
    };
    for (int act = IN_INIT; act <= NO_REGION; act++) {
        const struct result result = run_model(&roads_model, "act=%d --until=9 --threads=2", act);
        cr_assert_eq(result.status, WEFT_MODEL_FAILED);
        expect_contains(result.error, messages[act]);
    }
}
