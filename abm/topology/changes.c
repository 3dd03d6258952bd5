/* Changing costs, weights and obstacles, in `setup` or in an event that runs alone. */
#include "abm/topology/scratch.h"
#include "engine/bridge/bridge.h"
#include "engine/kernel/fail.h"

/* Of an edge, or else of whether the region `from` is blocked. */
struct change {
    uint32_t from, to;
    bool is_of_edge, is_blocked;
    struct edge_value value;
};

/* Also for a change that changes nothing, so that the error does not depend on the topology. */
static void check_role(struct weft_lp *lp, const char *function)
{
    const struct worker *worker = lp ? (struct worker *)lp : guard_current();
    if (worker && (worker->role == ROLE_INIT || worker->role > ROLE_REPLAY))
        fail_current("%s: a topology changes only in setup and in events; move the call there",
                     function);
}

static size_t row_bytes(uint32_t capacity)
{
    return capacity * (sizeof(struct edge_value) + sizeof(uint32_t));
}

static void grow_row(struct worker *worker, const struct weft_topology *topology,
                     struct edge_row *row)
{
    const uint32_t capacity = 2 * row->capacity + 2;
    struct edge_value *values = worker ? arena_try(&worker->arena, row_bytes(capacity))
                                       : weft_setup_alloc(topology->setup, row_bytes(capacity));
    if (!values)
        guard_leave(worker, TRAP_LIMIT);
    uint32_t *ends = (uint32_t *)(values + capacity);
    if (row->values) {
        memcpy(values, row->values, row->count * sizeof *values);
        memcpy(ends, row->ends, row->count * sizeof *ends);
    }
    if (worker && row->is_grown)
        arena_free(&worker->arena, row->values, row_bytes(row->capacity));
    row->values = values;
    row->ends = ends;
    row->capacity = capacity;
    row->is_grown = worker != NULL;
}

static void put(struct edge_row *row, uint32_t end, struct edge_value value)
{
    const uint32_t place = edge_row_place(row, end);
    if (place == row->count || row->ends[place] != end) {
        const size_t later = row->count++ - place;
        memmove(row->ends + place + 1, row->ends + place, later * sizeof *row->ends);
        memmove(row->values + place + 1, row->values + place, later * sizeof *row->values);
        row->ends[place] = end;
    }
    row->values[place] = value;
    row->is_weighted |= value.weight != 1;
}

/* All memory is taken first, so that the topology is whole if that fails. */
static void store(struct worker *worker, struct weft_topology *topology, uint32_t from, uint32_t to,
                  struct edge_value value)
{
    if (!topology->out) {
        const size_t regions = topology->shape.regions;
        topology->out = scratch_alloc(worker, topology, 2 * regions * sizeof *topology->out);
        topology->in = topology->out + regions;
    }
    struct edge_row *out = &topology->out[from], *in = &topology->in[to];
    const bool is_new = !edge_stored(topology->out, from, to);
    if (is_new && out->count == out->capacity)
        grow_row(worker, topology, out);
    if (is_new && in->count == in->capacity)
        grow_row(worker, topology, in);

    const double old_cost = topology_value(topology, from, to).cost;
    topology_count_cost(topology, old_cost, -1);
    topology_count_cost(topology, value.cost, 1);
    topology->version += is_new || value.cost != old_cost;
    topology->is_weighted |= value.weight != 1;
    put(out, to, value);
    put(in, from, value);
}

static void block(struct worker *worker, struct weft_topology *topology, uint32_t region,
                  bool is_blocked)
{
    if (!topology->blocked)
        topology->blocked = scratch_alloc(worker, topology, topology->shape.regions * sizeof(bool));
    topology->blocked[region] = is_blocked;
    topology->blocked_count += is_blocked ? 1 : UINT32_MAX;
    topology->is_open = topology->closed_edges == 0 && topology->blocked_count == 0;
    topology->version++;
}

void topology_hear(struct worker *leader, void *topology, const void *news)
{
    const struct change *change = news;
    if (change->is_of_edge)
        store(leader, topology, change->from, change->to, change->value);
    else
        block(leader, topology, change->from, change->is_blocked);
}

static void make(struct weft_lp *lp, struct weft_topology *topology, struct change change)
{
    struct worker *worker = scratch_begin(lp);
    if (worker)
        call_be_alone(worker, "changing the topology");
    topology_hear(worker, topology, &change);
    if (worker)
        bridge_tell_all(worker->world, topology->listener, &change, sizeof change);
    scratch_end(worker);
}

/* The cause and the way out, or NULL. */
static const char *new_edge_fault(const struct weft_topology *topology, uint32_t from, uint32_t to)
{
    if (from == to)
        return "no region is its own neighbour";
    if (topology->shape.kind != WEFT_GRAPH)
        return "only a graph can gain edges, so use weft_topology_of_edges";
    if (topology->is_frozen)
        return "this model's neighbourhoods are fixed, so declare the edge at the start, closed "
               "by an infinite cost";
    return NULL;
}

void weft_topology_set_cost(struct weft_lp *lp, struct weft_topology *topology, uint32_t from,
                            uint32_t to, double cost)
{
    check_role(lp, __func__);
    if (!HAS_REGION(topology, from) || !HAS_REGION(topology, to))
        return;
    const bool exists = topology_has_edge(topology, from, to);
    const char *fault = exists ? NULL : new_edge_fault(topology, from, to);
    const struct edge_value old = topology_value(topology, from, to);
    if (!is_cost(cost))
        fail_current("%s: the cost is %g; give 0 to 1e100, or INFINITY to close the edge", __func__,
                     cost);
    else if (fault)
        fail_current("%s: there is no edge from %u to %u; %s", __func__, from, to, fault);
    else if (!exists || cost != old.cost)
        make(lp, topology, (struct change){from, to, true, false, {cost + 0.0, old.weight}});
}

void weft_topology_set_weight(struct weft_lp *lp, struct weft_topology *topology, uint32_t from,
                              uint32_t to, double weight)
{
    check_role(lp, __func__);
    if (!HAS_REGION(topology, from) || !HAS_REGION(topology, to))
        return;
    const struct edge_value old = topology_value(topology, from, to);
    if (!is_weight(weight)) {
        fail_current("%s: the weight is %g; give 0 to 1e100", __func__, weight);
    } else if (!topology_has_edge(topology, from, to)) {
        const char *fault = new_edge_fault(topology, from, to);
        fail_current("%s: there is no edge from %u to %u; %s", __func__, from, to,
                     fault ? fault : "add it with weft_topology_set_cost");
    } else if (weight != old.weight) {
        make(lp, topology, (struct change){from, to, true, false, {old.cost, weight + 0.0}});
    }
}

void weft_topology_set_blocked(struct weft_lp *lp, struct weft_topology *topology, uint32_t region,
                               bool is_blocked)
{
    check_role(lp, __func__);
    if (HAS_REGION(topology, region) && topology_is_blocked(topology, region) != is_blocked)
        make(lp, topology, (struct change){.from = region, .is_blocked = is_blocked});
}
