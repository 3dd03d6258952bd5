/* What is behind weft/topology.h, with inline forms of the hot queries. They check no argument.
 *
 * All threads read one topology without locks. It changes only in `setup`, or in an event that runs
 * alone. Its *structure* is its edges, open or not. A shape works that out from the region's
 * number, and stores only the edges that were changed. A graph stores them all. */
#ifndef ABM_TOPOLOGY_TOPOLOGY_H
#define ABM_TOPOLOGY_TOPOLOGY_H

#include <math.h>

#include <weft/topology.h>

#include "mm/machine.h"

/* No sum of costs or of weights can overflow. */
#define TOPOLOGY_MAX_VALUE 1e100

/* The neighbours of all the cells that touch the same borders, as offsets modulo 2^32. */
struct stencil {
    uint32_t count;
    uint32_t offsets[WEFT_DIRECTIONS]; /* distinct, and never 0 */
    uint32_t toward[WEFT_DIRECTIONS];  /* 0 for none */
};

enum { STENCILS = 32 };

struct edge_value {
    double cost, weight;
};

/* The stored edges out of one region, or into it. */
struct edge_row {
    uint32_t *ends; /* ascending */
    struct edge_value *values;
    uint32_t count, capacity;
    bool is_weighted; /* some weight is not 1, or once was not */
    bool is_grown;    /* the arrays are from a worker's arena */
};

struct map_point {
    double x, y; /* NaN if not given */
};

struct names;
struct scratch;

struct weft_topology {
    struct weft_shape shape;   /* what is not a grid has one row; rings wrap */
    uint64_t width_inverse;    /* 2^62 / width, rounded up */
    struct edge_row *out, *in; /* by region; NULL while a shape has no changed edge */
    bool *blocked;             /* NULL until a region is */
    uint32_t blocked_count;
    bool is_open;     /* no edge is closed and no region blocked */
    bool is_weighted; /* some row is */
    bool is_frozen;   /* a graph may gain no edge; for a layer that relies on the structure */
    bool is_directed; /* it was made with a one-way edge */
    struct stencil stencils[STENCILS]; /* of grids and rings */

    uint64_t closed_edges, uneven_edges; /* with an infinite cost, and a finite one other than 1 */
    uint64_t version;                    /* rises with each change that may alter a path */
    uint64_t listed_edges, distinct_edges; /* as it was made; a two-way edge counts once */
    const struct names *names;             /* or NULL */
    const struct map_point *points;        /* by region, or NULL */
    struct weft_setup *setup;              /* valid only during `setup` */
    struct scratch **scratch;              /* see scratch.h */
    const struct listener *listener;       /* for the changes that events make on other ranks */
};

struct worker;

/* Makes a change that another rank has made. */
void topology_hear(struct worker *leader, void *topology, const void *news);

static inline bool topology_is_grid(const struct weft_topology *topology)
{
    return topology->shape.kind <= WEFT_HEXAGONS;
}

HOT_INLINE bool topology_has_stencils(const struct weft_topology *topology)
{
    return topology->shape.kind <= WEFT_TWO_WAY_RING;
}

/* Exact, since both the region and the width are at most 2^30. */
HOT_INLINE struct weft_xy topology_xy(const struct weft_topology *topology, uint32_t region)
{
    const uint32_t y = (uint32_t)((__uint128_t)topology->width_inverse * (region << 2) >> 64);
    return (struct weft_xy){(int32_t)(region - y * topology->shape.width), (int32_t)y};
}

HOT_INLINE uint32_t stencil_index(const struct weft_shape *shape, struct weft_xy at)
{
    const uint32_t x = (uint32_t)at.x, y = (uint32_t)at.y;
    return (x == 0) + 2U * (x + 1 == shape->width) + 4U * (y == 0) + 8U * (y + 1 == shape->height) +
           16 * (y & 1);
}

HOT_INLINE const struct stencil *topology_stencil(const struct weft_topology *topology,
                                                  uint32_t region)
{
    return &topology->stencils[stencil_index(&topology->shape, topology_xy(topology, region))];
}

/* A region's neighbours by structure, which are those within a radius of 1. It is valid until the
 * topology changes.
 *
 *     const struct around around = topology_around(topology, region);
 *     for (uint32_t i = 0; i < around.count; i++)
 *         if (topology_is_open(topology, region, around_at(around, i))) ... */
struct around {
    const uint32_t *offsets; /* from `base`; or NULL, for the lowest regions other than `base` */
    uint32_t base, count;
};

HOT_INLINE uint32_t around_at(struct around around, uint32_t index)
{
    return around.offsets ? around.base + around.offsets[index] : index + (index >= around.base);
}

HOT_INLINE struct around topology_around(const struct weft_topology *topology, uint32_t region)
{
    if (topology_has_stencils(topology)) {
        const struct stencil *stencil = topology_stencil(topology, region);
        return (struct around){stencil->offsets, region, stencil->count};
    }
    if (topology->shape.kind == WEFT_GRAPH)
        return (struct around){topology->out[region].ends, 0, topology->out[region].count};
    const bool is_leaf = topology->shape.kind == WEFT_STAR && region != 0;
    return (struct around){NULL, region, is_leaf ? 1 : topology->shape.regions - 1};
}

/* The regions that have this one as a neighbour, by structure. */
HOT_INLINE struct around topology_around_reverse(const struct weft_topology *topology,
                                                 uint32_t region)
{
    static const uint32_t before = UINT32_MAX;
    const uint32_t regions = topology->shape.regions;
    if (topology->shape.kind == WEFT_GRAPH)
        return (struct around){topology->in[region].ends, 0, topology->in[region].count};
    if (topology->shape.kind == WEFT_RING)
        return (struct around){&before, region ? region : regions, regions > 1};
    return topology_around(topology, region);
}

HOT_INLINE bool topology_is_blocked(const struct weft_topology *topology, uint32_t region)
{
    return topology->blocked && topology->blocked[region];
}

/* Where `end` is in the row, or where it belongs. */
static inline uint32_t edge_row_place(const struct edge_row *row, uint32_t end)
{
    uint32_t low = 0, high = row->count;
    while (low < high) {
        const uint32_t middle = (low + high) / 2;
        if (row->ends[middle] < end)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* NULL if the edge is not stored. `rows` may be NULL. */
static inline const struct edge_value *edge_stored(const struct edge_row *rows, uint32_t region,
                                                   uint32_t end)
{
    if (!rows)
        return NULL;
    const struct edge_row *row = &rows[region];
    const uint32_t place = edge_row_place(row, end);
    return place < row->count && row->ends[place] == end ? &row->values[place] : NULL;
}

/* For an edge of the structure. */
static inline struct edge_value topology_value(const struct weft_topology *topology, uint32_t from,
                                               uint32_t to)
{
    const struct edge_value *stored = edge_stored(topology->out, from, to);
    return stored ? *stored : (struct edge_value){1, 1};
}

/* For an edge of the structure. */
HOT_INLINE bool topology_is_open(const struct weft_topology *topology, uint32_t from, uint32_t to)
{
    if (LIKELY(topology->is_open))
        return true;
    if (topology_is_blocked(topology, from) || topology_is_blocked(topology, to))
        return false;
    return topology->closed_edges == 0 || topology_value(topology, from, to).cost < INFINITY;
}

/* Whether the structure has the edge. */
bool topology_has_edge(const struct weft_topology *topology, uint32_t from, uint32_t to);

/* The distance by structure. Not for graphs. */
uint32_t topology_steps(const struct weft_topology *topology, uint32_t from, uint32_t to);

/* One of `count`. With 64 bits to draw from, the bias is below 2^-34. */
HOT_INLINE uint32_t topology_draw(struct weft_random *random, uint32_t count)
{
    return (uint32_t)((__uint128_t)weft_random_bits(random) * count >> 64);
}

uint32_t topology_choose(const struct weft_topology *topology, uint32_t region,
                         struct weft_random *random);

/* Call undo_note on the stream first, unless it is the LP's own. */
HOT_INLINE uint32_t topology_random_neighbour(const struct weft_topology *topology, uint32_t region,
                                              struct weft_random *random)
{
    if (UNLIKELY(!topology->is_open || topology->is_weighted))
        return topology_choose(topology, region, random);
    const struct around around = topology_around(topology, region);
    return around.count ? around_at(around, topology_draw(random, around.count)) : WEFT_NOWHERE;
}

/* ---- For the files of this folder */

/* With no edge yet, if it is a graph. Refuses a shape with a fault. */
struct weft_topology *topology_new(struct weft_setup *setup, const struct weft_shape *shape);

/* The cause and the way out, or NULL. */
const char *topology_shape_fault(const struct weft_shape *shape);

/* As weft_topology_of_edges, for edges that are checked, and with weights as they stand. */
struct weft_topology *topology_of_edges(struct weft_setup *setup, uint32_t regions,
                                        const struct weft_edge *edges, size_t count);

static inline bool is_weight(double value)
{
    return value >= 0 && value <= TOPOLOGY_MAX_VALUE;
}

static inline bool is_cost(double value)
{
    return is_weight(value) || value == INFINITY;
}

/* Keeps the counts of edges by cost. `change` is 1 for an edge that comes, and -1 for one that
 * goes. */
static inline void topology_count_cost(struct weft_topology *topology, double cost, int change)
{
    if (cost == INFINITY)
        topology->closed_edges += (uint64_t)change;
    else if (cost != 1)
        topology->uneven_edges += (uint64_t)change;
    topology->is_open = topology->closed_edges == 0 && topology->blocked_count == 0;
}

__attribute__((cold)) void topology_refuse_region(const struct weft_topology *topology,
                                                  uint32_t region, const char *function);

/* Fails the callback if the region does not exist. In `setup` it then returns false. */
HOT_INLINE bool topology_check(const struct weft_topology *topology, uint32_t region,
                               const char *function)
{
    if (LIKELY(region < topology->shape.regions))
        return true;
    topology_refuse_region(topology, region, function);
    return false;
}

#define HAS_REGION(topology, region) topology_check(topology, region, __func__)

#endif
