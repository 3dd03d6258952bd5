/* Making a graph from a list of edges. */
#include <stdlib.h>

#include "abm/topology/topology.h"

struct arc {
    uint32_t from, to;
    struct edge_value value;
};

/* Of parallel arcs, the one that counts comes first. */
static int compare_arcs(const void *left, const void *right)
{
    const struct arc *a = left, *b = right;
    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    if (a->to != b->to)
        return a->to < b->to ? -1 : 1;
    if (a->value.cost != b->value.cost)
        return a->value.cost < b->value.cost ? -1 : 1;
    return (a->value.weight < b->value.weight) - (a->value.weight > b->value.weight);
}

/* Sorts them, and returns how many are left. */
static size_t merge_parallel(struct arc *arcs, size_t count)
{
    qsort(arcs, count, sizeof *arcs, compare_arcs);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (kept == 0 || arcs[i].from != arcs[kept - 1].from || arcs[i].to != arcs[kept - 1].to)
            arcs[kept++] = arcs[i];
    return kept;
}

static struct edge_row *make_rows(const struct weft_topology *topology, const struct arc *arcs,
                                  size_t count, bool is_reverse)
{
    struct weft_setup *setup = topology->setup;
    struct edge_row *rows = weft_setup_alloc(setup, topology->shape.regions * sizeof *rows);
    uint32_t *ends = weft_setup_alloc(setup, count * sizeof *ends);
    struct edge_value *values = weft_setup_alloc(setup, count * sizeof *values);
    for (size_t i = 0; i < count; i++)
        rows[is_reverse ? arcs[i].to : arcs[i].from].capacity++;
    size_t start = 0;
    for (uint32_t region = 0; region < topology->shape.regions; region++) {
        rows[region].ends = ends + start;
        rows[region].values = values + start;
        start += rows[region].capacity;
    }
    for (size_t i = 0; i < count; i++) {
        struct edge_row *row = &rows[is_reverse ? arcs[i].to : arcs[i].from];
        row->ends[row->count] = is_reverse ? arcs[i].from : arcs[i].to;
        row->values[row->count++] = arcs[i].value;
        row->is_weighted |= arcs[i].value.weight != 1;
    }
    return rows;
}

static struct weft_topology *make_graph(struct weft_setup *setup, uint32_t regions,
                                        const struct weft_edge *edges, size_t count, bool has_costs,
                                        bool has_weights)
{
    struct weft_topology *topology =
        topology_new(setup, &(struct weft_shape){.kind = WEFT_GRAPH, .regions = regions});
    size_t arc_count = count;
    for (size_t i = 0; i < count; i++)
        arc_count += edges[i].two_way;
    struct arc *arcs = weft_setup_alloc(setup, arc_count * sizeof *arcs);

    arc_count = 0;
    for (size_t i = 0; i < count; i++) {
        const struct weft_edge *edge = &edges[i];
        const struct edge_value value = {has_costs ? edge->cost + 0.0 : 1,
                                         has_weights ? edge->weight + 0.0 : 1};
        if (edge->from == edge->to)
            continue;
        arcs[arc_count++] = (struct arc){edge->from, edge->to, value};
        if (edge->two_way)
            arcs[arc_count++] = (struct arc){edge->to, edge->from, value};
        topology->is_directed |= !edge->two_way;
    }
    arc_count = merge_parallel(arcs, arc_count);

    for (size_t i = 0; i < arc_count; i++) {
        topology_count_cost(topology, arcs[i].value.cost, 1);
        topology->is_weighted |= arcs[i].value.weight != 1;
    }
    topology->out = make_rows(topology, arcs, arc_count, false);
    topology->in = make_rows(topology, arcs, arc_count, true);
    topology->listed_edges = count;
    topology->distinct_edges = topology->is_directed ? arc_count : arc_count / 2;
    return topology;
}

struct weft_topology *topology_of_edges(struct weft_setup *setup, uint32_t regions,
                                        const struct weft_edge *edges, size_t count)
{
    return make_graph(setup, regions, edges, count, true, true);
}

struct weft_topology *weft_topology_of_edges(struct weft_setup *setup, uint32_t regions,
                                             const struct weft_edge *edges, size_t count)
{
    bool has_costs = false, has_weights = false;
    for (size_t i = 0; i < count; i++) {
        const struct weft_edge *edge = &edges[i];
        if (edge->from >= regions || edge->to >= regions)
            weft_setup_reject(setup,
                              "topology: edge %zu leads from %u to %u, but there are %u regions; "
                              "number them from 0",
                              i, edge->from, edge->to, regions);
        if (!is_cost(edge->cost) || !is_weight(edge->weight))
            weft_setup_reject(setup,
                              "topology: edge %zu has the cost %g and the weight %g; give 0 to "
                              "1e100, or an infinite cost to close it",
                              i, edge->cost, edge->weight);
        has_costs |= edge->cost != 0;
        has_weights |= edge->weight != 0;
    }
    return make_graph(setup, regions, edges, count, has_costs, has_weights);
}
