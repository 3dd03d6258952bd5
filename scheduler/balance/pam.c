#include "scheduler/balance/pam.h"

#include <math.h>
#include <stdbool.h>

#include "scheduler/balance/numbers.h"

/* A point's distances to its two nearest medoids, and the place in `medoids` of the nearest. */
struct nearest {
    float first, second;
    uint32_t slot;
};

struct search {
    const struct pam *pam;
    struct nearest *nearest;
    bool *chosen;
    double *sums;
};

size_t pam_memory(uint32_t n)
{
    return n * (sizeof(struct nearest) + sizeof(bool) + sizeof(double));
}

static const float *row_of(const struct pam *pam, uint32_t point)
{
    return pam->distances + (size_t)point * pam->n;
}

/* `sums[c]` is the total if c were added. A new medoid changes only the terms of the points that
 * it takes over, which keeps all of BUILD near n^2 log k. */
static void build(const struct search *search)
{
    const struct pam *pam = search->pam;
    for (uint32_t point = 0; point < pam->n; point++) {
        search->nearest[point].first = INFINITY;
        for (uint32_t c = 0; c < pam->n; c++)
            search->sums[c] += row_of(pam, point)[c];
    }
    for (uint32_t slot = 0; slot < pam->k; slot++) {
        uint32_t best = pam->n;
        for (uint32_t c = 0; c < pam->n; c++)
            if (!search->chosen[c] && (best == pam->n || search->sums[c] <= search->sums[best]))
                best = c;
        pam->medoids[slot] = best;
        search->chosen[best] = true;
        for (uint32_t point = 0; point < pam->n; point++) {
            const float before = search->nearest[point].first, after = row_of(pam, best)[point];
            if (after >= before)
                continue;
            const float *row = row_of(pam, point);
            for (uint32_t c = 0; c < pam->n; c++)
                search->sums[c] += smaller(row[c], after) - smaller(row[c], before);
            search->nearest[point].first = after;
        }
    }
}

static double find_nearest(const struct search *search)
{
    const struct pam *pam = search->pam;
    double total = 0;
    for (uint32_t point = 0; point < pam->n; point++) {
        struct nearest found = {INFINITY, INFINITY, 0};
        for (uint32_t slot = 0; slot < pam->k; slot++) {
            const float distance = row_of(pam, point)[pam->medoids[slot]];
            if (distance < found.first)
                found = (struct nearest){distance, found.first, slot};
            else if (distance < found.second)
                found.second = distance;
        }
        search->nearest[point] = found;
        total += found.first;
    }
    return total;
}

/* A point that is nearer to the newcomer gains the same whichever medoid leaves, and any other
 * loses only if its own does. So one pass prices the newcomer against all k. */
static double price_swaps(const struct search *search, uint32_t newcomer, uint32_t *leaving)
{
    const struct pam *pam = search->pam;
    const float *row = row_of(pam, newcomer);
    double *losses = memset(search->sums, 0, pam->k * sizeof *losses);
    double change = 0;
    for (uint32_t point = 0; point < pam->n; point++) {
        const struct nearest nearest = search->nearest[point];
        const double kept = smaller(row[point], nearest.first);
        change += kept - nearest.first;
        losses[nearest.slot] += smaller(row[point], nearest.second) - kept;
    }
    *leaving = 0;
    for (uint32_t slot = 1; slot < pam->k; slot++)
        if (losses[slot] < losses[*leaving])
            *leaving = slot;
    return change + losses[*leaving];
}

static bool swap_best(const struct search *search, double total)
{
    const struct pam *pam = search->pam;
    double best = -1e-12 * total; /* rounding must not pass for progress */
    uint32_t newcomer = pam->n, slot = 0;
    for (uint32_t c = 0; c < pam->n; c++) {
        if (search->chosen[c])
            continue;
        uint32_t leaving;
        const double change = price_swaps(search, c, &leaving);
        if (change < best) {
            best = change;
            newcomer = c;
            slot = leaving;
        }
    }
    if (newcomer == pam->n)
        return false;
    search->chosen[pam->medoids[slot]] = false;
    search->chosen[newcomer] = true;
    pam->medoids[slot] = newcomer;
    return true;
}

double pam_solve(const struct pam *pam, uint32_t swaps, struct scratch scratch)
{
    struct search search = {.pam = pam};
    search.nearest = scratch_take(&scratch, pam->n, sizeof *search.nearest);
    search.chosen = scratch_zeros(&scratch, pam->n, sizeof *search.chosen);
    search.sums = scratch_zeros(&scratch, pam->n, sizeof *search.sums);
    build(&search);
    double total = find_nearest(&search);
    for (uint32_t made = 0; made < swaps && swap_best(&search, total); made++)
        total = find_nearest(&search);
    return total;
}
