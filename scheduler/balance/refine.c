#include "scheduler/balance/refine.h"

/* Passes stop after so many links, unless the graph is so large that this is under three passes. */
enum { MOST_PASSES = 12, EFFORT = 1 << 19, LEAST_PASSES = 3 };

struct refinement {
    const struct traffic *traffic;
    uint32_t *labels;
    double *loads;
    double capacity;
    bool *settled; /* no neighbour has moved, and no full part has turned the node away */
    struct pull pull;
};

size_t refine_memory(size_t nodes, size_t parts)
{
    return nodes * sizeof(bool) + (parts + 1) * (sizeof(double) + sizeof(float) + sizeof(uint32_t));
}

static bool improve(struct refinement *state, uint32_t node)
{
    const struct traffic *traffic = state->traffic;
    pull_measure(&state->pull, traffic, state->labels, node);
    const float *weights = state->pull.weights;
    const uint32_t from = state->labels[node];
    const float load = traffic->loads[node];
    uint32_t best = from;
    state->settled[node] = true;
    for (uint32_t i = 0; i < state->pull.count; i++) {
        const uint32_t part = state->pull.parts[i];
        if (weights[part] <= weights[best])
            continue;
        if (state->loads[part] + load <= state->capacity)
            best = part;
        else
            state->settled[node] = false;
    }
    if (best == from)
        return false;
    state->labels[node] = best;
    state->loads[from] -= load;
    state->loads[best] += load;
    for (uint32_t i = traffic->starts[node]; i < traffic->starts[node + 1]; i++) {
        const uint32_t other = traffic->links[i].to;
        state->settled[other] &= state->labels[other] == best;
    }
    return true;
}

void refine_cut(const struct traffic *traffic, uint32_t *labels, uint32_t parts, double capacity,
                struct scratch scratch)
{
    struct refinement state = {.traffic = traffic, .labels = labels, .capacity = capacity};
    state.loads = scratch_take(&scratch, parts, sizeof *state.loads);
    state.settled = scratch_zeros(&scratch, traffic->nodes, sizeof *state.settled);
    state.pull = pull_open(parts, &scratch);
    traffic_part_loads(traffic, labels, parts, state.loads);
    const size_t links = traffic->starts[traffic->nodes];
    size_t effort = 0;
    bool moved = links > 0;
    for (int pass = 0; pass < MOST_PASSES && moved; pass++) {
        if (effort > EFFORT && effort > (LEAST_PASSES - 1) * links)
            break;
        moved = false;
        for (uint32_t node = 0; node < traffic->nodes; node++) {
            if (state.settled[node])
                continue;
            effort += traffic->starts[node + 1] - traffic->starts[node];
            moved |= improve(&state, node);
        }
    }
}
