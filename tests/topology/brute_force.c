/* Every query on small topologies, against matrices that are filled in the plainest way. */
#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

#include "abm/topology/topology.h"
#include "tests/input/probe.h"
#include "tests/support/simulation.h"

enum { SIDE = 7, MOST = SIDE * SIDE, FAR = 1000, STRIDE = SLOWDOWN > 5 ? 5 : 1 };

/* Criterion reports even the assertions that pass, which is too slow for these loops. */
#define CHECK(condition) ((condition) ? (void)0 : fail_on(&naive.shape, #condition, __LINE__))

static struct {
    struct weft_shape shape;
    uint32_t regions;
    bool has_edge[MOST][MOST], is_blocked[MOST];
    double cost[MOST][MOST], weight[MOST][MOST];
    uint32_t steps[MOST][MOST];
} naive;

static struct weft_random chance = {1, 2};

static void fail_on(const struct weft_shape *shape, const char *condition, int line)
{
    cr_assert_fail("line %d: %s, on kind %d, %u x %u, wraps %d, %u regions", line, condition,
                   shape->kind, shape->width, shape->height, shape->wraps, naive.regions);
}

static uint32_t naive_toward(uint32_t region, int direction)
{
    static const int east[] = {0, 1, 1, 1, 0, -1, -1, -1}, south[] = {-1, -1, 0, 1, 1, 1, 0, -1};
    static const int hexagon_east[2][8] = {{0, 0, 1, 0, 0, -1, -1, -1}, {0, 1, 1, 1, 0, 0, -1, 0}};
    static const char *const allowed[] = {"10101010", "11111111", "01110111", "00100000",
                                          "00100010", "00000000", "00000000", "00000000"};
    const struct weft_shape *shape = &naive.shape;
    const bool is_grid = shape->kind <= WEFT_HEXAGONS;
    const int width = (int)(is_grid ? shape->width : naive.regions);
    const int height = (int)naive.regions / width, row = (int)region / width;
    const int x = (int)region % width +
                  (shape->kind == WEFT_HEXAGONS ? hexagon_east[row % 2] : east)[direction];
    const int y = row + south[direction];
    if (allowed[shape->kind][direction] == '0' ||
        (is_grid && !shape->wraps && (x < 0 || y < 0 || x >= width || y >= height)))
        return WEFT_NOWHERE;
    const uint32_t to = (uint32_t)((y + height) % height * width + (x + width) % width);
    return to == region ? WEFT_NOWHERE : to;
}

static void begin_naive(struct weft_shape shape)
{
    memset(&naive, 0, sizeof naive);
    naive.shape = shape;
    naive.regions = shape.kind <= WEFT_HEXAGONS ? shape.width * shape.height : shape.regions;
    for (uint32_t a = 0; a < naive.regions; a++) {
        for (uint32_t b = 0; b < naive.regions; b++) {
            naive.cost[a][b] = naive.weight[a][b] = 1;
            naive.has_edge[a][b] =
                a != b && (shape.kind == WEFT_MESH || (shape.kind == WEFT_STAR && a * b == 0));
        }
        for (int direction = 0; direction < WEFT_DIRECTIONS; direction++)
            if (naive_toward(a, direction) != WEFT_NOWHERE)
                naive.has_edge[a][naive_toward(a, direction)] = true;
    }
}

static bool is_open(uint32_t a, uint32_t b)
{
    return naive.has_edge[a][b] && naive.cost[a][b] < INFINITY && !naive.is_blocked[a] &&
           !naive.is_blocked[b];
}

static void check_neighbours(const struct weft_topology *topology, uint32_t a)
{
    uint32_t list[MOST], expected = 0;
    bool is_listed[MOST] = {0}, can_choose = false;
    const uint32_t count = weft_topology_neighbours(topology, a, list, MOST);
    for (uint32_t i = 0; i < count; i++) {
        is_listed[list[i]] = true;
        CHECK(weft_topology_neighbour(topology, a, i) == list[i]);
    }
    for (uint32_t b = 0; b < naive.regions; b++) {
        expected += is_open(a, b);
        can_choose |= is_open(a, b) && naive.weight[a][b] > 0;
        CHECK(is_listed[b] == is_open(a, b));
        CHECK(weft_topology_cost(topology, a, b) == (is_open(a, b) ? naive.cost[a][b] : INFINITY));
        CHECK(weft_topology_weight(topology, a, b) == (is_open(a, b) ? naive.weight[a][b] : 0));
    }
    CHECK(count == expected && weft_topology_neighbour(topology, a, count) == WEFT_NOWHERE);
    for (int direction = 0; direction < WEFT_DIRECTIONS; direction++) {
        const uint32_t b = naive_toward(a, direction);
        CHECK(weft_topology_toward(topology, a, direction) ==
              (b != WEFT_NOWHERE && is_open(a, b) ? b : WEFT_NOWHERE));
    }
    const uint32_t b = weft_topology_random_neighbour(topology, a, &chance);
    CHECK(can_choose ? b != WEFT_NOWHERE && is_open(a, b) && naive.weight[a][b] > 0
                     : b == WEFT_NOWHERE);
}

static void find_steps(void)
{
    for (uint32_t a = 0; a < naive.regions; a++)
        for (uint32_t b = 0; b < naive.regions; b++)
            naive.steps[a][b] = a == b ? 0 : naive.has_edge[a][b] ? 1 : FAR;
    for (uint32_t via = 0; via < naive.regions; via++)
        for (uint32_t a = 0; a < naive.regions; a++)
            for (uint32_t b = 0; b < naive.regions; b++)
                if (naive.steps[a][via] + naive.steps[via][b] < naive.steps[a][b])
                    naive.steps[a][b] = naive.steps[a][via] + naive.steps[via][b];
}

static void check_radius(const struct weft_topology *topology, uint32_t a, uint32_t radius)
{
    uint32_t list[MOST], times[MOST] = {0}, few[3] = {0, 0, FAR};
    const uint32_t count = weft_topology_within(NULL, topology, a, radius, list, MOST);
    for (uint32_t i = 0; i < count; i++)
        times[list[i]]++;
    for (uint32_t b = 0; b < naive.regions; b++) {
        const uint32_t steps = naive.steps[a][b];
        CHECK(times[b] == (b != a && steps < FAR && steps <= radius));
    }
    CHECK(weft_topology_within(NULL, topology, a, radius, few, 2) == count && few[2] == FAR);
    CHECK(count < 2 || (few[0] == list[0] && few[1] == list[1]));
}

static void check_structure(const struct weft_topology *topology)
{
    static const uint32_t radii[] = {0, 1, 2, 3, 4, 5, 9, UINT32_MAX};
    find_steps();
    for (uint32_t a = 0; a < naive.regions; a++) {
        const struct weft_xy at = weft_topology_xy(topology, a);
        CHECK(weft_topology_at(topology, at.x, at.y) == a);
        for (uint32_t b = 0; b < naive.regions && naive.shape.kind != WEFT_GRAPH; b++)
            CHECK(topology_steps(topology, a, b) == naive.steps[a][b]);
        for (size_t i = 0; i < sizeof radii / sizeof *radii; i++)
            check_radius(topology, a, radii[i]);
    }
}

struct label {
    double cost;
    uint32_t hops, next;
};

/* Bellman and Ford's method. The costs are small whole numbers, so one sum orders the labels. */
static void find_labels(uint32_t to, struct label *labels)
{
    for (uint32_t a = 0; a < MOST; a++)
        labels[a] = a == to ? (struct label){0, 0, to} : (struct label){INFINITY, 0, WEFT_NOWHERE};
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (uint32_t a = 0; a < naive.regions; a++)
            for (uint32_t b = 0; b < naive.regions; b++) {
                if (!is_open(a, b))
                    continue;
                const struct label offer = {labels[b].cost + naive.cost[a][b], labels[b].hops + 1,
                                            b};
                if ((offer.cost * FAR + offer.hops) * FAR + b <
                    (labels[a].cost * FAR + labels[a].hops) * FAR + labels[a].next) {
                    labels[a] = offer;
                    has_changed = true;
                }
            }
    }
}

static void check_paths(const struct weft_topology *topology, uint32_t to)
{
    struct label labels[MOST];
    find_labels(to, labels);
    for (uint32_t from = 0; from < naive.regions; from++) {
        uint32_t path[MOST];
        CHECK(weft_topology_path_cost(NULL, topology, from, to) == labels[from].cost);
        CHECK(weft_topology_next_hop(NULL, topology, from, to) == labels[from].next);
        const uint32_t length = weft_topology_path(NULL, topology, from, to, path, MOST);
        CHECK(length == (labels[from].cost < INFINITY ? labels[from].hops + 1 : 0));
        for (uint32_t i = 0; i < length; i++)
            CHECK(path[i] == (i ? labels[path[i - 1]].next : from));
    }
}

static void check_open_edges(const struct weft_topology *topology)
{
    uint32_t open = 0;
    for (uint32_t a = 0; a < naive.regions; a++) {
        check_neighbours(topology, a);
        open += !naive.is_blocked[a];
    }
    CHECK(weft_topology_open_regions(topology) == open);
    check_paths(topology, 0); /* its tree is there from before the last change */
    check_paths(topology, weft_index(&chance, naive.regions));
}

/* With 2 `costs` all open edges keep costing 1, which has a search of its own. */
static void change_some(struct weft_topology *topology, uint32_t costs)
{
    static const double values[] = {INFINITY, 1, 0, 0, 2, 3};
    const uint32_t region = weft_index(&chance, naive.regions);
    naive.is_blocked[region] = weft_index(&chance, 2);
    weft_topology_set_blocked(NULL, topology, region, naive.is_blocked[region]);
    for (uint32_t a = 0; a < naive.regions; a++)
        for (uint32_t b = 0; b < naive.regions; b++) {
            if (naive.shape.kind == WEFT_GRAPH && a != b && weft_index(&chance, 40) == 0)
                naive.has_edge[a][b] = true;
            else if (!naive.has_edge[a][b] || weft_index(&chance, 3) != 0)
                continue;
            naive.cost[a][b] = values[weft_index(&chance, costs)];
            naive.weight[a][b] = costs > 2 ? weft_index(&chance, 3) : 1;
            weft_topology_set_cost(NULL, topology, a, b, naive.cost[a][b]);
            weft_topology_set_weight(NULL, topology, a, b, naive.weight[a][b]);
        }
}

static void check_shape(struct weft_setup *setup, struct weft_shape shape)
{
    begin_naive(shape);
    struct weft_topology *topology = weft_topology_new(setup, &shape);
    uint64_t ends = 0;
    for (uint32_t a = 0; a < naive.regions; a++)
        for (uint32_t b = 0; b < naive.regions; b++) {
            ends += naive.has_edge[a][b];
            CHECK(shape.kind == WEFT_RING || naive.has_edge[a][b] == naive.has_edge[b][a]);
        }
    CHECK(topology->distinct_edges == (shape.kind == WEFT_RING ? ends : ends / 2));
    for (uint32_t round = 0; round < 4; round++) {
        check_open_edges(topology);
        change_some(topology, round == 0 ? 2 : 6);
    }
    check_structure(topology);
}

static void check_grids(struct weft_setup *setup, const char *path)
{
    (void)path;
    for (enum weft_shape_kind kind = 0; kind <= WEFT_HEXAGONS; kind++)
        for (uint32_t size = 0; size < MOST; size += STRIDE) {
            const uint32_t width = 1 + size % SIDE, height = 1 + size / SIDE;
            check_shape(setup, (struct weft_shape){kind, width, height, false, 0});
            if (kind != WEFT_HEXAGONS || height % 2 == 0)
                check_shape(setup, (struct weft_shape){kind, width, height, true, 0});
        }
}

Test(topology, grids_match_brute_force)
{
    probe_accepts(check_grids, "");
}

static void check_other_kinds(struct weft_setup *setup, const char *path)
{
    (void)path;
    for (enum weft_shape_kind kind = WEFT_RING; kind <= WEFT_GRAPH; kind++)
        for (uint32_t regions = 1; regions <= 30; regions++)
            check_shape(setup, (struct weft_shape){.kind = kind, .regions = regions});
}

Test(topology, rings_stars_meshes_and_graphs_match_brute_force)
{
    probe_accepts(check_other_kinds, "");
}

static void check_edge_arrays(struct weft_setup *setup, const char *path)
{
    (void)path;
    for (uint32_t regions = 1; regions <= 30; regions++) {
        struct weft_edge edges[2 * MOST];
        begin_naive((struct weft_shape){.kind = WEFT_GRAPH, .regions = regions});
        for (uint32_t i = 0; i < 2 * regions; i++) {
            const uint32_t ends[] = {weft_index(&chance, regions), weft_index(&chance, regions)};
            edges[i] = (struct weft_edge){ends[0], ends[1], weft_index(&chance, 4), 0, i % 3 == 0};
            for (int way = 0; way <= edges[i].two_way && ends[0] != ends[1]; way++) {
                const uint32_t a = ends[way], b = ends[1 - way];
                naive.cost[a][b] =
                    fmin(edges[i].cost, naive.has_edge[a][b] ? naive.cost[a][b] : INFINITY);
                naive.has_edge[a][b] = true;
            }
        }
        struct weft_topology *topology =
            weft_topology_of_edges(setup, regions, edges, 2 * (size_t)regions);
        check_open_edges(topology);
        change_some(topology, 6);
        check_open_edges(topology);
        check_structure(topology);
    }
}

static void check_bare_edges(struct weft_setup *setup, const char *path)
{
    (void)path;
    struct weft_edge edges[] = {{.from = 0, .to = 1}, {.from = 1, .to = 2}};
    CHECK(weft_topology_path_cost(NULL, weft_topology_of_edges(setup, 3, edges, 2), 0, 2) == 2);
    edges[0].cost = 5;
    CHECK(weft_topology_path_cost(NULL, weft_topology_of_edges(setup, 3, edges, 2), 0, 2) == 5);
}

Test(topology, costs_that_are_all_left_out_are_1)
{
    probe_accepts(check_bare_edges, "");
}

Test(topology, arrays_with_loops_and_parallel_edges_match_brute_force)
{
    probe_accepts(check_edge_arrays, "");
}
