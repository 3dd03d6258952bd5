/* Making grids, rings, stars and meshes, and their geometry. */
#include <stdlib.h>

#include "abm/topology/scratch.h"
#include "abm/topology/topology.h"
#include "engine/kernel/fail.h"
#include "engine/run/setup.h"

const char *topology_shape_fault(const struct weft_shape *shape)
{
    if ((uint32_t)shape->kind > WEFT_GRAPH)
        return "there is no such kind of shape; use one of enum weft_shape_kind";
    const bool is_grid = shape->kind <= WEFT_HEXAGONS;
    const uint64_t regions = is_grid ? (uint64_t)shape->width * shape->height : shape->regions;
    if (regions == 0)
        return is_grid ? "the grid is empty; give a width and a height of 1 or more"
                       : "there are no regions; give 1 or more";
    if (regions > WEFT_MAX_LPS)
        return "there are more than 1,073,741,824 regions; use fewer";
    if (shape->kind == WEFT_HEXAGONS && shape->wraps && shape->height % 2 != 0)
        return "rows of hexagons alternate, so a torus of odd height does not join up; give it an "
               "even height";
    return NULL;
}

static bool has_direction(enum weft_shape_kind kind, enum weft_direction direction)
{
    switch (kind) {
    case WEFT_SQUARES_4:
        return direction % 2 == 0;
    case WEFT_HEXAGONS:
        return direction != WEFT_NORTH && direction != WEFT_SOUTH;
    case WEFT_RING:
        return direction == WEFT_EAST;
    case WEFT_TWO_WAY_RING:
        return direction == WEFT_EAST || direction == WEFT_WEST;
    default:
        return true;
    }
}

static uint32_t step_toward(const struct weft_topology *topology, struct weft_xy at,
                            enum weft_direction direction)
{
    static const struct weft_xy steps[WEFT_DIRECTIONS] = {{0, -1}, {1, -1}, {1, 0},  {1, 1},
                                                          {0, 1},  {-1, 1}, {-1, 0}, {-1, -1}};
    struct weft_xy step = steps[direction];
    if (!has_direction(topology->shape.kind, direction))
        return WEFT_NOWHERE;
    if (topology->shape.kind == WEFT_HEXAGONS && step.y != 0)
        step.x = (at.y & 1) - (step.x < 0);
    return weft_topology_at(topology, at.x + step.x, at.y + step.y);
}

/* On a tiny torus, several directions lead to one cell, or back to the start. */
static struct stencil stencil_at(const struct weft_topology *topology, struct weft_xy at)
{
    struct stencil stencil = {0};
    const uint32_t region = weft_topology_at(topology, at.x, at.y);
    for (enum weft_direction direction = 0; direction < WEFT_DIRECTIONS; direction++) {
        const uint32_t neighbour = step_toward(topology, at, direction);
        const uint32_t offset = neighbour == WEFT_NOWHERE ? 0 : neighbour - region;
        stencil.toward[direction] = offset;
        bool is_new = offset != 0;
        for (uint32_t i = 0; i < stencil.count; i++)
            is_new &= stencil.offsets[i] != offset;
        if (is_new)
            stencil.offsets[stencil.count++] = offset;
    }
    return stencil;
}

/* The first three and the last of the rows and columns have a cell of every stencil. */
static void make_stencils(struct weft_topology *topology)
{
    const int32_t width = (int32_t)topology->shape.width, height = (int32_t)topology->shape.height;
    for (int32_t row = 0; row < 4 && row < height; row++)
        for (int32_t column = 0; column < 4 && column < width; column++) {
            const struct weft_xy at = {column < 3 ? column : width - 1, row < 3 ? row : height - 1};
            topology->stencils[stencil_index(&topology->shape, at)] = stencil_at(topology, at);
        }
}

/* How many of the rows or columns are like this one of the four above. */
static uint64_t alike(uint32_t sample, uint32_t size)
{
    if (size <= 4 || sample == 0 || sample == 3)
        return 1;
    return sample == 1 ? (size - 1) / 2 : (size - 2) / 2;
}

static uint64_t count_edges(const struct weft_topology *topology)
{
    const struct weft_shape *shape = &topology->shape;
    if (shape->kind == WEFT_STAR)
        return shape->regions - 1;
    if (shape->kind == WEFT_MESH)
        return (uint64_t)shape->regions * (shape->regions - 1) / 2;
    uint64_t ends = 0;
    for (uint32_t row = 0; row < 4 && row < shape->height; row++)
        for (uint32_t column = 0; column < 4 && column < shape->width; column++) {
            const uint32_t region =
                weft_topology_at(topology, column < 3 ? column : shape->width - 1,
                                 row < 3 ? row : shape->height - 1);
            ends += topology_stencil(topology, region)->count * alike(row, shape->height) *
                    alike(column, shape->width);
        }
    return topology->is_directed ? ends : ends / 2;
}

struct weft_topology *topology_new(struct weft_setup *setup, const struct weft_shape *shape)
{
    const char *fault = topology_shape_fault(shape);
    if (fault)
        weft_setup_reject(setup, "topology: %s", fault);
    struct weft_topology *topology = weft_setup_alloc(setup, sizeof *topology);
    *topology = (struct weft_topology){
        .shape = *shape,
        .is_open = true,
        .is_directed = shape->kind == WEFT_RING,
        .setup = setup,
        .scratch = scratch_slots(setup),
        .listener = setup_add_listener(setup, topology, topology_hear),
    };
    if (topology_is_grid(topology)) {
        topology->shape.regions = shape->width * shape->height;
    } else {
        topology->shape.width = shape->regions;
        topology->shape.height = 1;
        topology->shape.wraps = topology_has_stencils(topology);
    }
    topology->width_inverse = ((UINT64_C(1) << 62) - 1) / topology->shape.width + 1;
    if (topology_has_stencils(topology))
        make_stencils(topology);
    return topology;
}

struct weft_topology *weft_topology_new(struct weft_setup *setup, const struct weft_shape *shape)
{
    if (shape->kind == WEFT_GRAPH)
        return topology_of_edges(setup, shape->regions, NULL, 0);
    struct weft_topology *topology = topology_new(setup, shape);
    topology->listed_edges = topology->distinct_edges = count_edges(topology);
    return topology;
}

void topology_refuse_region(const struct weft_topology *topology, uint32_t region,
                            const char *function)
{
    if (region == WEFT_NOWHERE)
        fail_current("%s: the region is WEFT_NOWHERE; test for that first", function);
    else
        fail_current("%s: there is no region %u; the regions are 0 to %u", function, region,
                     topology->shape.regions - 1);
}

struct weft_shape weft_topology_shape(const struct weft_topology *topology)
{
    return topology->shape;
}

uint32_t weft_topology_regions(const struct weft_topology *topology)
{
    return topology->shape.regions;
}

uint32_t weft_topology_open_regions(const struct weft_topology *topology)
{
    return topology->shape.regions - topology->blocked_count;
}

bool weft_topology_is_blocked(const struct weft_topology *topology, uint32_t region)
{
    return HAS_REGION(topology, region) && topology_is_blocked(topology, region);
}

struct weft_xy weft_topology_xy(const struct weft_topology *topology, uint32_t region)
{
    return topology_xy(topology, HAS_REGION(topology, region) ? region : 0);
}

static int64_t wrapped(int64_t place, int64_t size)
{
    const int64_t rest = place % size;
    return rest < 0 ? rest + size : rest;
}

uint32_t weft_topology_at(const struct weft_topology *topology, int64_t x, int64_t y)
{
    const int64_t width = topology->shape.width, height = topology->shape.height;
    if (x >= 0 && x < width && y >= 0 && y < height)
        return (uint32_t)(y * width + x);
    if (!topology->shape.wraps)
        return WEFT_NOWHERE;
    return (uint32_t)(wrapped(y, height) * width + wrapped(x, width));
}

static uint32_t gap(int64_t a, int64_t b, int64_t size, bool wraps)
{
    const int64_t direct = llabs(a - b);
    return (uint32_t)(wraps && size - direct < direct ? size - direct : direct);
}

static uint32_t grid_steps(const struct weft_shape *shape, struct weft_xy a, struct weft_xy b)
{
    const uint32_t rows = gap(a.y, b.y, shape->height, shape->wraps);
    if (shape->kind == WEFT_HEXAGONS) {
        /* A step to another row also goes half a cell sideways. */
        const uint32_t halves = gap(2 * (int64_t)a.x + (a.y & 1), 2 * (int64_t)b.x + (b.y & 1),
                                    2 * (int64_t)shape->width, shape->wraps);
        return halves > rows ? (rows + halves) / 2 : rows;
    }
    const uint32_t columns = gap(a.x, b.x, shape->width, shape->wraps);
    if (shape->kind == WEFT_SQUARES_8)
        return rows > columns ? rows : columns;
    return rows + columns;
}

uint32_t topology_steps(const struct weft_topology *topology, uint32_t from, uint32_t to)
{
    switch (topology->shape.kind) {
    case WEFT_RING:
        return to >= from ? to - from : to + topology->shape.regions - from;
    case WEFT_STAR:
        return from == to ? 0 : (uint32_t)((from != 0) + (to != 0));
    case WEFT_MESH:
        return from != to;
    default:
        return grid_steps(&topology->shape, topology_xy(topology, from), topology_xy(topology, to));
    }
}

bool topology_has_edge(const struct weft_topology *topology, uint32_t from, uint32_t to)
{
    if (topology->shape.kind == WEFT_GRAPH)
        return edge_stored(topology->out, from, to) != NULL;
    return topology_steps(topology, from, to) == 1;
}
