/* Queries about the open edges of one region. */
#include "abm/topology/topology.h"
#include "engine/kernel/fail.h"
#include "mm/undo.h"

/* Blind draws before the open neighbours are counted, which takes long in a large mesh. */
enum { BLIND_DRAWS = 16 };

/* For a region that leads to all others. */
static uint32_t count_all_open(const struct weft_topology *topology, uint32_t region)
{
    uint32_t count = topology->shape.regions - topology->blocked_count - 1;
    const struct edge_row *row = topology->out ? &topology->out[region] : NULL;
    for (uint32_t i = 0; row && i < row->count; i++)
        count -= row->values[i].cost == INFINITY && !topology_is_blocked(topology, row->ends[i]);
    return count;
}

static uint32_t count_open(const struct weft_topology *topology, uint32_t region,
                           struct around around)
{
    if (topology->is_open)
        return around.count;
    if (topology_is_blocked(topology, region))
        return 0;
    if (around.count == topology->shape.regions - 1)
        return count_all_open(topology, region);
    uint32_t count = 0;
    for (uint32_t i = 0; i < around.count; i++)
        count += topology_is_open(topology, region, around_at(around, i));
    return count;
}

uint32_t weft_topology_neighbours(const struct weft_topology *topology, uint32_t region,
                                  uint32_t *list, size_t capacity)
{
    if (!HAS_REGION(topology, region))
        return 0;
    const struct around around = topology_around(topology, region);
    const uint32_t count = count_open(topology, region, around);
    const size_t wanted = count < capacity ? count : capacity;
    undo_note(list, wanted * sizeof *list);
    for (uint32_t i = 0, written = 0; written < wanted; i++)
        if (topology_is_open(topology, region, around_at(around, i)))
            list[written++] = around_at(around, i);
    return count;
}

static uint32_t nth_open(const struct weft_topology *topology, uint32_t region,
                         struct around around, uint32_t index)
{
    if (topology->is_open)
        return index < around.count ? around_at(around, index) : WEFT_NOWHERE;
    for (uint32_t i = 0; i < around.count; i++)
        if (topology_is_open(topology, region, around_at(around, i)) && index-- == 0)
            return around_at(around, i);
    return WEFT_NOWHERE;
}

uint32_t weft_topology_neighbour(const struct weft_topology *topology, uint32_t region,
                                 uint32_t index)
{
    if (!HAS_REGION(topology, region))
        return WEFT_NOWHERE;
    return nth_open(topology, region, topology_around(topology, region), index);
}

uint32_t weft_topology_toward(const struct weft_topology *topology, uint32_t region,
                              enum weft_direction direction)
{
    if ((uint32_t)direction >= WEFT_DIRECTIONS) {
        fail_current("%s: there is no direction %d; use WEFT_NORTH to WEFT_NORTH_WEST", __func__,
                     (int)direction);
        return WEFT_NOWHERE;
    }
    if (!HAS_REGION(topology, region) || !topology_has_stencils(topology))
        return WEFT_NOWHERE;
    const uint32_t to = region + topology_stencil(topology, region)->toward[direction];
    return to != region && topology_is_open(topology, region, to) ? to : WEFT_NOWHERE;
}

static double open_weight(const struct weft_topology *topology, uint32_t region,
                          struct around around, uint32_t index)
{
    const uint32_t to = around_at(around, index);
    const struct edge_value value = topology->shape.kind == WEFT_GRAPH
                                        ? topology->out[region].values[index]
                                        : topology_value(topology, region, to);
    return value.cost < INFINITY && !topology_is_blocked(topology, to) ? value.weight : 0;
}

static uint32_t choose_by_weight(const struct weft_topology *topology, uint32_t region,
                                 struct around around, struct weft_random *random)
{
    double total = 0;
    for (uint32_t i = 0; i < around.count; i++)
        total += open_weight(topology, region, around, i);
    const double target = weft_uniform(random) * total;
    uint32_t chosen = WEFT_NOWHERE;
    double sum = 0;
    for (uint32_t i = 0; i < around.count && sum <= target; i++) {
        const double weight = open_weight(topology, region, around, i);
        if (weight > 0)
            chosen = around_at(around, i);
        sum += weight;
    }
    return chosen;
}

uint32_t topology_choose(const struct weft_topology *topology, uint32_t region,
                         struct weft_random *random)
{
    const struct around around = topology_around(topology, region);
    if (around.count == 0 || topology_is_blocked(topology, region))
        return WEFT_NOWHERE;
    if (topology->is_weighted && topology->out[region].is_weighted)
        return choose_by_weight(topology, region, around, random);
    for (int draw = 0; draw < BLIND_DRAWS; draw++) {
        const uint32_t to = around_at(around, topology_draw(random, around.count));
        if (topology_is_open(topology, region, to))
            return to;
    }
    const uint32_t index = topology_draw(random, count_open(topology, region, around));
    return nth_open(topology, region, around, index);
}

uint32_t weft_topology_random_neighbour(const struct weft_topology *topology, uint32_t region,
                                        struct weft_random *random)
{
    undo_note(random, sizeof *random);
    return HAS_REGION(topology, region) ? topology_random_neighbour(topology, region, random)
                                        : WEFT_NOWHERE;
}

static struct edge_value open_value(const struct weft_topology *topology, uint32_t from,
                                    uint32_t to, const char *function)
{
    if (topology_check(topology, from, function) && topology_check(topology, to, function) &&
        topology_has_edge(topology, from, to) && topology_is_open(topology, from, to))
        return topology_value(topology, from, to);
    return (struct edge_value){INFINITY, 0};
}

double weft_topology_cost(const struct weft_topology *topology, uint32_t from, uint32_t to)
{
    return open_value(topology, from, to, __func__).cost;
}

double weft_topology_weight(const struct weft_topology *topology, uint32_t from, uint32_t to)
{
    return open_value(topology, from, to, __func__).weight;
}
