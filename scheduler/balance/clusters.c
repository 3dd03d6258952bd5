#include "scheduler/balance/clusters.h"

#include <math.h>

#include "scheduler/balance/numbers.h"
#include "scheduler/balance/pam.h"

/* Beyond DIMENSIONS cells, several share a coordinate. SWAP_EFFORT is in distances looked at. */
enum { DIMENSIONS = 64, LANES = 8, SMOOTHINGS = 4, MOST_SWAPS = 16, SWAP_EFFORT = 1 << 21 };

/* The weight of a cell's own vector. It is the paper's count of an LP's own events, and makes cells
 * that talk to each other alike, as well as those that talk to the same others. */
static const float OWN_SHARE = 0.4F;

struct profile {
    float at[DIMENSIONS];
};

size_t clusters_memory(size_t cells)
{
    return cells * (2 * sizeof(struct profile) + cells * sizeof(float) + sizeof(uint32_t)) +
           pam_memory((uint32_t)cells);
}

static void add_scaled(struct profile *restrict sum, const struct profile *restrict term,
                       float scale)
{
    for (int d = 0; d < DIMENSIONS; d++)
        sum->at[d] += scale * term->at[d];
}

static void smooth(const struct traffic *cells, const struct profile *from, struct profile *to)
{
    for (uint32_t cell = 0; cell < cells->nodes; cell++) {
        const uint32_t first = cells->starts[cell], end = cells->starts[cell + 1];
        float sum = 0;
        for (uint32_t i = first; i < end; i++)
            sum += cells->links[i].weight;
        to[cell] = (struct profile){0};
        add_scaled(&to[cell], &from[cell], first < end ? OWN_SHARE : 1);
        for (uint32_t i = first; i < end; i++)
            add_scaled(&to[cell], &from[cells->links[i].to],
                       (1 - OWN_SHARE) * (cells->links[i].weight / sum));
    }
}

/* After one smoothing a vector holds the shares of the cell's traffic that go to each cell. More
 * of them let cells with no partner in common be near or far. */
static const struct profile *profiles_of(const struct traffic *cells, struct scratch *scratch)
{
    struct profile *now = scratch_zeros(scratch, cells->nodes, sizeof *now);
    struct profile *next = scratch_take(scratch, cells->nodes, sizeof *next);
    for (uint32_t cell = 0; cell < cells->nodes; cell++)
        now[cell].at[cell % DIMENSIONS] = 1;
    for (int step = 0; step < SMOOTHINGS; step++) {
        smooth(cells, now, next);
        struct profile *done = next;
        next = now;
        now = done;
    }
    return now;
}

/* Separate sums let the compiler use vector instructions. */
static float manhattan(const struct profile *a, const struct profile *b)
{
    float sums[LANES] = {0};
    for (int d = 0; d < DIMENSIONS; d += LANES)
        for (int lane = 0; lane < LANES; lane++)
            sums[lane] += fabsf(a->at[d + lane] - b->at[d + lane]);
    float sum = 0;
    for (int lane = 0; lane < LANES; lane++)
        sum += sums[lane];
    return sum;
}

void clusters_find(const struct traffic *cells, uint32_t count, uint32_t *labels,
                   struct scratch scratch)
{
    const size_t n = cells->nodes;
    if (n == 0)
        return;
    const struct profile *profiles = profiles_of(cells, &scratch);
    float *distances = scratch_take(&scratch, n * n, sizeof *distances);
    for (size_t a = 0; a < n; a++)
        for (size_t b = 0; b <= a; b++)
            distances[a * n + b] = distances[b * n + a] = manhattan(&profiles[a], &profiles[b]);
    struct pam pam = {.distances = distances, .n = cells->nodes, .k = (uint32_t)fewer(count, n)};
    pam.medoids = scratch_take(&scratch, pam.k, sizeof *pam.medoids);
    pam_solve(&pam, (uint32_t)fewer(MOST_SWAPS, SWAP_EFFORT / (n * n) + 1), scratch);
    for (size_t cell = 0; cell < n; cell++) {
        const float *row = distances + cell * n;
        uint32_t best = 0;
        for (uint32_t slot = 1; slot < pam.k; slot++)
            if (row[pam.medoids[slot]] < row[pam.medoids[best]])
                best = slot;
        labels[cell] = best;
    }
}
