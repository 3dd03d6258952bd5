#include "scheduler/balance/cells.h"

#include "scheduler/balance/numbers.h"

/* The queue is long and its LPs are scattered, so their links are fetched this far ahead. */
enum { AHEAD = 8 };

struct growth {
    const struct problem *problem;
    uint32_t *labels;
    uint32_t cells, unlabelled;
    float *sizes;
    bool *queued;
    uint32_t *queue;
    uint32_t head, tail;
    struct pull pull;
};

size_t cells_memory(size_t lps, size_t most, size_t workers)
{
    return (lps + 1) * (sizeof(bool) + sizeof(uint32_t)) +
           (most + workers + 2) * (2 * sizeof(float) + sizeof(uint32_t));
}

/* Cells spread along the stronger links only, or a stray message would carry one into another
 * group as readily as a thousand visits. */
static void spread(struct growth *growth, uint32_t lp, float share)
{
    const struct traffic *traffic = &growth->problem->traffic;
    const uint32_t first = traffic->starts[lp], end = traffic->starts[lp + 1];
    float sum = 0;
    for (uint32_t i = first; i < end; i++)
        sum += traffic->links[i].weight;
    const float strong = share * sum / (float)(end - first);
    uint32_t tail = growth->tail;
    for (uint32_t i = first; i < end; i++) {
        const struct traffic_link link = traffic->links[i];
        const bool joins = (link.weight >= strong) & !growth->queued[link.to];
        growth->queue[tail] = link.to;
        growth->queued[link.to] |= joins;
        tail += joins;
    }
    growth->tail = tail;
}

/* Dividing the pull by the size keeps a large cell from swallowing the rest. */
static uint32_t closest_cell(struct growth *growth, uint32_t lp)
{
    pull_measure(&growth->pull, &growth->problem->traffic, growth->labels, lp);
    uint32_t best = growth->unlabelled;
    float most = 0;
    for (uint32_t i = 0; i < growth->pull.count; i++) {
        const uint32_t cell = growth->pull.parts[i];
        const float pull = growth->pull.weights[cell] * (float)(cell != growth->unlabelled) /
                           (growth->sizes[cell] + 1);
        best = pull > most ? cell : best;
        most = pull > most ? pull : most;
    }
    return best;
}

static void drain(struct growth *growth, float share)
{
    const struct traffic *traffic = &growth->problem->traffic;
    for (; growth->head < growth->tail; growth->head++) {
        if (growth->head + AHEAD < growth->tail) {
            const uint32_t soon = growth->queue[growth->head + AHEAD];
            __builtin_prefetch(traffic->links + traffic->starts[soon]);
            __builtin_prefetch(traffic->links + traffic->starts[soon + 1]);
        }
        const uint32_t lp = growth->queue[growth->head];
        if (growth->labels[lp] == growth->unlabelled)
            growth->labels[lp] = closest_cell(growth, lp);
        if (growth->labels[lp] == growth->unlabelled)
            growth->labels[lp] = growth->cells + growth->problem->owners[lp];
        growth->sizes[growth->labels[lp]]++;
        spread(growth, lp, share);
    }
}

/* The same LPs are drawn at every review, so that the same traffic gives the same advice. */
static uint32_t draw_seeds(struct growth *growth, uint32_t most)
{
    const struct traffic *traffic = &growth->problem->traffic;
    uint32_t *linked = growth->queue, count = 0;
    for (uint32_t lp = 0; lp < traffic->nodes; lp++)
        if (traffic_linked(traffic, lp))
            linked[count++] = lp;
    const uint32_t seeds = (uint32_t)fewer(most, count);
    uint64_t chance = 1;
    for (uint32_t seed = 0; seed < seeds; seed++) {
        const uint32_t at = seed + draw_below(&chance, count - seed), lp = linked[at];
        linked[at] = linked[seed];
        linked[seed] = lp;
    }
    return seeds;
}

/* Takes up the LPs that no strong link led to: those beside a cell, or else all. */
static void sweep(struct growth *growth, bool islands)
{
    const struct traffic *traffic = &growth->problem->traffic;
    for (uint32_t lp = 0; lp < traffic->nodes; lp++) {
        if (growth->queued[lp])
            continue;
        if (!traffic_linked(traffic, lp)) {
            growth->labels[lp] = growth->cells + growth->problem->owners[lp];
        } else if (islands || closest_cell(growth, lp) != growth->unlabelled) {
            growth->queued[lp] = true;
            growth->queue[growth->tail++] = lp;
            drain(growth, islands ? 0 : 0.5F);
        }
    }
}

uint32_t cells_grow(const struct problem *problem, uint32_t most, uint32_t *labels,
                    struct scratch scratch)
{
    const uint32_t lps = problem->traffic.nodes;
    struct growth growth = {.problem = problem, .labels = labels};
    growth.queue = scratch_take(&scratch, (size_t)lps + 1, sizeof *growth.queue);
    growth.queued = scratch_zeros(&scratch, lps, sizeof *growth.queued);
    growth.cells = growth.tail = draw_seeds(&growth, most);
    growth.unlabelled = growth.cells + problem->workers;
    growth.sizes = scratch_zeros(&scratch, (size_t)growth.unlabelled + 1, sizeof *growth.sizes);
    growth.pull = pull_open(growth.unlabelled + 1, &scratch);
    for (uint32_t lp = 0; lp < lps; lp++)
        labels[lp] = growth.unlabelled;
    for (uint32_t cell = 0; cell < growth.cells; cell++) {
        labels[growth.queue[cell]] = cell;
        growth.queued[growth.queue[cell]] = true;
    }
    drain(&growth, 0.5F);
    sweep(&growth, false);
    sweep(&growth, true);
    return growth.cells;
}
