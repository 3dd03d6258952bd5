#include "scheduler/balance/shed.h"

#include "scheduler/balance/numbers.h"

enum { ROUNDS = 7, FILLINGS = 8 };

static const uint32_t ABSENT = UINT32_MAX;

struct offer {
    float merit; /* cut saved for each second of load moved; mostly negative */
    uint32_t node;
};

struct shedding {
    const struct traffic *traffic;
    uint32_t *labels;
    uint32_t parts;
    double goal, capacity;
    double *loads;
    struct pull pull;
    struct offer *heap;
    uint32_t *places; /* of each node in the heap */
    uint32_t count;
    uint32_t lightest;
    bool stale; /* loads have changed since `lightest` was found */
};

size_t shed_memory(size_t nodes, size_t parts)
{
    return nodes * (sizeof(struct offer) + sizeof(uint32_t)) +
           (parts + 1) * (sizeof(double) + sizeof(float) + sizeof(uint32_t));
}

double shed_fair_share(const float *loads, uint32_t nodes, uint32_t parts)
{
    double share = 0;
    uint32_t known = 0;
    for (int round = 0; round < FILLINGS; round++) {
        double rest = 0;
        uint32_t heavy = 0;
        for (uint32_t node = 0; node < nodes; node++) {
            if (round > 0 && loads[node] > share)
                heavy++;
            else
                rest += loads[node];
        }
        if (round > 0 && (heavy == known || heavy >= parts || rest <= 0))
            break;
        known = heavy;
        share = rest / (parts - heavy);
    }
    return share;
}

static void put(struct shedding *state, uint32_t at, struct offer offer)
{
    state->heap[at] = offer;
    state->places[offer.node] = at;
}

static void rise(struct shedding *state, uint32_t at, struct offer offer)
{
    for (; at > 0 && state->heap[(at - 1) / 2].merit < offer.merit; at = (at - 1) / 2)
        put(state, at, state->heap[(at - 1) / 2]);
    put(state, at, offer);
}

static uint32_t take_best(struct shedding *state)
{
    const uint32_t node = state->heap[0].node;
    const struct offer last = state->heap[--state->count];
    uint32_t at = 0;
    for (uint32_t child = 1; child < state->count; at = child, child = 2 * at + 1) {
        child +=
            child + 1 < state->count && state->heap[child + 1].merit > state->heap[child].merit;
        if (state->heap[child].merit <= last.merit)
            break;
        put(state, at, state->heap[child]);
    }
    put(state, at, last);
    state->places[node] = ABSENT;
    return node;
}

/* The part with room that pulls the node most, or ABSENT. */
static uint32_t best_neighbour(struct shedding *state, uint32_t node)
{
    pull_measure(&state->pull, state->traffic, state->labels, node);
    uint32_t best = ABSENT;
    for (uint32_t i = 0; i < state->pull.count; i++) {
        const uint32_t part = state->pull.parts[i];
        if (state->loads[part] + state->traffic->loads[node] <= state->goal &&
            (best == ABSENT || state->pull.weights[part] > state->pull.weights[best]))
            best = part;
    }
    return best;
}

/* Searching again only when the last find is full keeps the cost from growing with the parts. */
static uint32_t light_part(struct shedding *state, double load)
{
    if (state->stale && state->loads[state->lightest] + load > state->goal) {
        for (uint32_t part = 0; part < state->parts; part++)
            if (state->loads[part] < state->loads[state->lightest])
                state->lightest = part;
        state->stale = false;
    }
    return state->lightest;
}

static void make_offers(struct shedding *state)
{
    const struct traffic *traffic = state->traffic;
    for (uint32_t node = 0; node < traffic->nodes; node++) {
        const uint32_t from = state->labels[node];
        const float load = traffic->loads[node];
        if (state->loads[from] <= state->capacity || load <= 1e-9 * state->goal ||
            (traffic->movable && !traffic->movable[node]))
            continue;
        const uint32_t to = best_neighbour(state, node);
        const float gain = (to == ABSENT ? 0 : state->pull.weights[to]) - state->pull.weights[from];
        /* Among equals the heavier goes first, so that fewer move. */
        const double merit = gain / load + 1e-6 * load / state->goal;
        rise(state, state->count++, (struct offer){(float)merit, node});
    }
}

/* The neighbours left behind become cheaper to move, so a part is peeled and not riddled. */
static void move_node(struct shedding *state, uint32_t node, uint32_t to)
{
    const struct traffic *traffic = state->traffic;
    const uint32_t from = state->labels[node];
    state->loads[from] -= traffic->loads[node];
    state->loads[to] += traffic->loads[node];
    state->labels[node] = to;
    state->stale = true;
    for (uint32_t i = traffic->starts[node]; i < traffic->starts[node + 1]; i++) {
        const struct traffic_link link = traffic->links[i];
        const uint32_t at = state->places[link.to];
        if (at == ABSENT || state->labels[link.to] != from)
            continue;
        const float merit = state->heap[at].merit + 2 * link.weight / traffic->loads[link.to];
        rise(state, at, (struct offer){merit, link.to});
    }
}

/* With `overfill`, a node too large for any part may still go to a lighter one, which then sheds
 * its small nodes in the next round. */
static bool shed_round(struct shedding *state, bool overfill)
{
    bool moved = false;
    make_offers(state);
    uint32_t heavy = 0;
    for (uint32_t part = 0; part < state->parts; part++)
        heavy += state->loads[part] > state->capacity;
    while (state->count > 0 && heavy > 0) {
        const uint32_t node = take_best(state), from = state->labels[node];
        const double load = state->traffic->loads[node];
        if (state->loads[from] <= state->goal)
            continue;
        uint32_t to = best_neighbour(state, node);
        if (to == ABSENT)
            to = light_part(state, load);
        const double after = state->loads[to] + load;
        if (after >= state->loads[from] * (1 - 1e-9) || (after > state->capacity && !overfill))
            continue;
        move_node(state, node, to);
        heavy -= state->loads[from] <= state->goal;
        moved = true;
    }
    while (state->count > 0)
        state->places[state->heap[--state->count].node] = ABSENT;
    return moved;
}

void shed_load(const struct traffic *traffic, uint32_t *labels, uint32_t parts, double goal,
               double capacity, struct scratch scratch)
{
    struct shedding state = {.traffic = traffic,
                             .labels = labels,
                             .parts = parts,
                             .goal = goal,
                             .capacity = capacity,
                             .stale = true};
    state.loads = scratch_take(&scratch, parts, sizeof *state.loads);
    if (goal <= 0 || traffic_part_loads(traffic, labels, parts, state.loads) <= capacity)
        return;
    state.pull = pull_open(parts, &scratch);
    state.heap = scratch_take(&scratch, traffic->nodes, sizeof *state.heap);
    state.places = scratch_take(&scratch, traffic->nodes, sizeof *state.places);
    memset(state.places, 0xff, traffic->nodes * sizeof *state.places);
    for (int round = 0; round < ROUNDS; round++) {
        const bool overfill = round % 2;
        if (!shed_round(&state, overfill) && overfill)
            break;
    }
}
