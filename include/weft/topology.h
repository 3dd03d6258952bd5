/* Topologies: which regions are neighbours, and the ways between them.
 *
 * A region is an LP, and regions are numbered from 0. An edge leads one way, from a region to a
 * neighbour. It has a cost, for paths, and a weight, for random choice; both are 1 unless set. An
 * edge is open if its cost is finite and neither end is blocked. No region is its own neighbour.
 *
 *     setup:    params->map = weft_topology_read(setup, params->file);
 *               setup->lps = weft_topology_regions(params->map);
 *     handler:  uint32_t next = weft_topology_next_hop(lp, params->map, lp->id, goal);
 *
 * A topology is made in `setup`, which refuses bad input as weft_setup_reject does. It lasts as
 * long as the run, and any callback may query it. In `setup`, pass NULL for `lp`. A region that
 * does not exist fails the run as a model check does. docs/topologies.md has more.
 *
 * A function that fills a list returns its whole length, and writes no more than `capacity`. */
#ifndef WEFT_TOPOLOGY_H
#define WEFT_TOPOLOGY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <weft/api.h>
#include <weft/model.h>

#define WEFT_NOWHERE UINT32_MAX

struct weft_topology;

/* ---- Making one */

enum weft_shape_kind {
    WEFT_SQUARES_4,
    WEFT_SQUARES_8,
    WEFT_HEXAGONS, /* in rows; the odd rows lie half a cell further east */
    WEFT_RING,     /* each region leads east, to the next */
    WEFT_TWO_WAY_RING,
    WEFT_STAR, /* region 0 is the hub */
    WEFT_MESH, /* each region leads to every other */
    WEFT_GRAPH /* has no edges, unless it is from weft_topology_of_edges or a file */
};

/* The first three kinds are grids. Region y * width + x lies x to the east and y to the south. */
struct weft_shape {
    enum weft_shape_kind kind;
    uint32_t width, height; /* of a grid */
    bool wraps;             /* the grid is a torus; hexagons then need an even height */
    uint32_t regions;       /* of the other kinds */
};

WEFT_API struct weft_topology *weft_topology_new(struct weft_setup *setup,
                                                 const struct weft_shape *shape);

struct weft_edge {
    uint32_t from, to;
    double cost;   /* 0 to 1e100, or infinite for a closed edge */
    double weight; /* 0 to 1e100 */
    bool two_way;
};

/* If all costs are left at 0, all are 1, and so too for the weights. Of parallel edges the cheapest
 * counts. An edge from a region to itself is left out. */
WEFT_API struct weft_topology *weft_topology_of_edges(struct weft_setup *setup, uint32_t regions,
                                                      const struct weft_edge *edges, size_t count);

/* JSON, GraphML, DIMACS or an edge list. */
WEFT_API struct weft_topology *weft_topology_read(struct weft_setup *setup, const char *path);

/* ---- Regions */

/* With all fields filled in: what is not a grid is one row, and a ring wraps. */
WEFT_API struct weft_shape weft_topology_shape(const struct weft_topology *topology);

WEFT_API uint32_t weft_topology_regions(const struct weft_topology *topology);
WEFT_API uint32_t weft_topology_open_regions(const struct weft_topology *topology);
WEFT_API bool weft_topology_is_blocked(const struct weft_topology *topology, uint32_t region);

/* The file's own id. NULL if the regions have only their numbers. */
WEFT_API const char *weft_topology_name(const struct weft_topology *topology, uint32_t region);

/* The region of that name, or WEFT_NOWHERE. Without names it takes a number, or "x,y" on a grid. */
WEFT_API uint32_t weft_topology_find(const struct weft_topology *topology, const char *name);

struct weft_xy {
    int32_t x, y;
};

/* To these two, what is not a grid is one row. Off the grid is WEFT_NOWHERE, unless it wraps. */
WEFT_API struct weft_xy weft_topology_xy(const struct weft_topology *topology, uint32_t region);
WEFT_API uint32_t weft_topology_at(const struct weft_topology *topology, int64_t x, int64_t y);

/* ---- Neighbours, over open edges */

/* Hexagons have no north and south. Rings have east and west. Other kinds have no directions. */
enum weft_direction {
    WEFT_NORTH,
    WEFT_NORTH_EAST,
    WEFT_EAST,
    WEFT_SOUTH_EAST,
    WEFT_SOUTH,
    WEFT_SOUTH_WEST,
    WEFT_WEST,
    WEFT_NORTH_WEST,
    WEFT_DIRECTIONS
};

/* Each once, in a fixed order. A capacity of 0 only counts them. */
WEFT_API uint32_t weft_topology_neighbours(const struct weft_topology *topology, uint32_t region,
                                           uint32_t *list, size_t capacity);

/* These three return WEFT_NOWHERE if there is none. The last chooses in proportion to weight,
 * and never an edge of weight 0. */
WEFT_API uint32_t weft_topology_neighbour(const struct weft_topology *topology, uint32_t region,
                                          uint32_t index);
WEFT_API uint32_t weft_topology_toward(const struct weft_topology *topology, uint32_t region,
                                       enum weft_direction direction);
WEFT_API uint32_t weft_topology_random_neighbour(const struct weft_topology *topology,
                                                 uint32_t region, struct weft_random *random);

/* Without an open edge, the cost is infinite and the weight is 0. */
WEFT_API double weft_topology_cost(const struct weft_topology *topology, uint32_t from,
                                   uint32_t to);
WEFT_API double weft_topology_weight(const struct weft_topology *topology, uint32_t from,
                                     uint32_t to);

/* ---- Distance in steps, over all edges, open or not */

/* The other regions within `radius` steps of the centre, each once, in a fixed order. */
WEFT_API uint32_t weft_topology_within(struct weft_lp *lp, const struct weft_topology *topology,
                                       uint32_t centre, uint32_t radius, uint32_t *list,
                                       size_t capacity);

/* ---- Shortest paths, over open edges
 *
 * The path has the least cost, then the fewest edges, and then the lowest next region at each step.
 * From a region to itself it is that region alone, at no cost. */

/* WEFT_NOWHERE if there is no path, and `to` if `from` is `to`. */
WEFT_API uint32_t weft_topology_next_hop(struct weft_lp *lp, const struct weft_topology *topology,
                                         uint32_t from, uint32_t to);

/* Its regions, with both ends. The length is 0 if there is no path. */
WEFT_API uint32_t weft_topology_path(struct weft_lp *lp, const struct weft_topology *topology,
                                     uint32_t from, uint32_t to, uint32_t *list, size_t capacity);

/* Infinite if there is no path. */
WEFT_API double weft_topology_path_cost(struct weft_lp *lp, const struct weft_topology *topology,
                                        uint32_t from, uint32_t to);

/* ---- Changes
 *
 * Make them in `setup`, or in any region's event, but not in `init`. All regions see a change at
 * once. An event that changes something runs while all threads wait, so keep such events rare.
 * Under --sync conservative it fails the run. */

/* For one direction. An infinite cost closes the edge. A graph gains the edge if it lacks it,
 * unless its regions publish to their neighbours (see agents.h). */
WEFT_API void weft_topology_set_cost(struct weft_lp *lp, struct weft_topology *topology,
                                     uint32_t from, uint32_t to, double cost);

WEFT_API void weft_topology_set_weight(struct weft_lp *lp, struct weft_topology *topology,
                                       uint32_t from, uint32_t to, double weight);

/* Makes the region an obstacle, or frees it. Its edges keep their costs and weights. */
WEFT_API void weft_topology_set_blocked(struct weft_lp *lp, struct weft_topology *topology,
                                        uint32_t region, bool is_blocked);

#endif
