#include "abm/topology/geography.h"

#include "abm/topology/topology.h"

static struct site site_of(const void *data, uint32_t region)
{
    const struct weft_topology *topology = data;
    const struct map_point point =
        topology->points ? topology->points[region] : (struct map_point){NAN, NAN};
    return (struct site){weft_topology_name(topology, region), point.x, point.y,
                         topology_is_blocked(topology, region)};
}

static const uint32_t *ends_of(const void *data, uint32_t region, uint32_t *count)
{
    const struct edge_row *row = &((const struct weft_topology *)data)->out[region];
    *count = row->count;
    return row->ends;
}

struct geography topology_geography(const struct weft_topology *topology)
{
    static const char *const shapes[] = {
        [WEFT_SQUARES_4] = "squares", [WEFT_SQUARES_8] = "squares", [WEFT_HEXAGONS] = "hexagons",
        [WEFT_RING] = "ring",         [WEFT_TWO_WAY_RING] = "ring", [WEFT_STAR] = "star",
        [WEFT_MESH] = "mesh",         [WEFT_GRAPH] = "graph",
    };
    const struct weft_shape *shape = &topology->shape;
    const bool has_sites = topology->names || topology->points || topology->blocked_count;
    return (struct geography){
        .shape = shapes[shape->kind],
        .lattice = topology_is_grid(topology) ? (struct lattice){shape->width, shape->height, 1}
                                              : (struct lattice){shape->regions, 1, 1},
        .data = topology,
        .site = has_sites ? site_of : NULL,
        .ends = shape->kind == WEFT_GRAPH ? ends_of : NULL,
    };
}
