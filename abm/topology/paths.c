/* Shortest paths: by geometry where that gives the same answer as a search, and else by search. */
#include "abm/topology/trees.h"
#include "mm/undo.h"

/* For a shape whose edges are all open and cost 1. */
static struct way way_by_geometry(const struct weft_topology *topology, uint32_t from, uint32_t to)
{
    const uint32_t steps = topology_steps(topology, from, to);
    struct way way = {steps, steps, steps == 1 ? to : WEFT_NOWHERE};
    const struct around around = topology_around(topology, from);
    for (uint32_t i = 0; steps > 1 && i < around.count; i++) {
        const uint32_t next = around_at(around, i);
        if (next < way.next && topology_steps(topology, next, to) < steps)
            way.next = next;
    }
    return way;
}

static struct way find_way(struct weft_lp *lp, const struct weft_topology *topology, uint32_t from,
                           uint32_t to, const char *function)
{
    if (!topology_check(topology, from, function) || !topology_check(topology, to, function))
        return NO_WAY;
    if (from == to)
        return (struct way){0, 0, to};
    if (topology_is_blocked(topology, from) || topology_is_blocked(topology, to))
        return NO_WAY;
    if (topology->uneven_edges == 0) {
        if (topology->is_open && topology->shape.kind != WEFT_GRAPH)
            return way_by_geometry(topology, from, to);
        if (topology_has_edge(topology, from, to) && topology_is_open(topology, from, to))
            return (struct way){1, 1, to};
    }
    return trees_find(lp, topology, from, to);
}

uint32_t weft_topology_next_hop(struct weft_lp *lp, const struct weft_topology *topology,
                                uint32_t from, uint32_t to)
{
    return find_way(lp, topology, from, to, __func__).next;
}

double weft_topology_path_cost(struct weft_lp *lp, const struct weft_topology *topology,
                               uint32_t from, uint32_t to)
{
    return find_way(lp, topology, from, to, __func__).cost;
}

/* No tree is held while the model's memory is written, which may leave the callback. */
uint32_t weft_topology_path(struct weft_lp *lp, const struct weft_topology *topology, uint32_t from,
                            uint32_t to, uint32_t *list, size_t capacity)
{
    const struct way way = find_way(lp, topology, from, to, __func__);
    const uint32_t length = way.next == WEFT_NOWHERE ? 0 : way.hops + 1;
    const size_t wanted = length < capacity ? length : capacity;
    undo_note(list, wanted * sizeof *list);
    for (size_t i = 0; i < wanted; i++) {
        list[i] = from;
        from = find_way(lp, topology, from, to, __func__).next;
    }
    return length;
}
