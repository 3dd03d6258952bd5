#include "scheduler/balance/matching.h"

#include <stdlib.h>

#include "scheduler/balance/numbers.h"

enum { PASSES = 6 };

/* Leaving out the small links bounds their number for each cluster. */
static const float LEAST_SHARE = 1.0F / 24;
/* An exchange moves two whole clusters, so it has to save this share of their traffic's cost. */
static const double WORTHWHILE = 0.02;
static const uint32_t UNMATCHED = UINT32_MAX;

struct overlap {
    uint32_t lps, cluster, worker;
};

struct seating {
    struct traffic clusters;
    const float *distances;
    uint32_t *seats;
    double *costs;
};

size_t matching_memory(size_t lps, size_t workers, size_t links)
{
    return traffic_contract_memory(workers, links) + workers * 2 * sizeof(double) +
           fewer(lps, workers * workers) * sizeof(struct overlap);
}

static int largest_first(const void *left, const void *right)
{
    const struct overlap *a = left, *b = right;
    if (a->lps != b->lps)
        return a->lps > b->lps ? -1 : 1;
    if (a->cluster != b->cluster)
        return a->cluster < b->cluster ? -1 : 1;
    return (a->worker > b->worker) - (a->worker < b->worker);
}

void matching_keep_owners(const struct problem *problem, uint32_t *labels, struct scratch scratch)
{
    const uint32_t workers = problem->workers, lps = problem->traffic.nodes;
    const size_t pairs = (size_t)workers * workers;
    uint32_t *shared = scratch_zeros(&scratch, pairs, sizeof *shared);
    for (uint32_t lp = 0; lp < lps; lp++)
        if (labels[lp] < workers)
            shared[(size_t)labels[lp] * workers + problem->owners[lp]]++;
    struct overlap *overlaps = scratch_take(&scratch, fewer(lps, pairs), sizeof *overlaps);
    size_t count = 0;
    for (size_t pair = 0; pair < pairs; pair++)
        if (shared[pair])
            overlaps[count++] = (struct overlap){shared[pair], (uint32_t)(pair / workers),
                                                 (uint32_t)(pair % workers)};
    qsort(overlaps, count, sizeof *overlaps, largest_first);

    uint32_t *seats = scratch_take(&scratch, workers, sizeof *seats);
    bool *taken = scratch_zeros(&scratch, workers, sizeof *taken);
    memset(seats, 0xff, workers * sizeof *seats);
    for (size_t i = 0; i < count; i++) {
        if (seats[overlaps[i].cluster] == UNMATCHED && !taken[overlaps[i].worker]) {
            seats[overlaps[i].cluster] = overlaps[i].worker;
            taken[overlaps[i].worker] = true;
        }
    }
    for (uint32_t cluster = 0, spare = 0; cluster < workers; cluster++) {
        if (seats[cluster] != UNMATCHED)
            continue;
        while (taken[spare])
            spare++;
        seats[cluster] = spare++;
    }
    for (uint32_t lp = 0; lp < lps; lp++)
        if (labels[lp] < workers)
            labels[lp] = seats[labels[lp]];
}

static double cost_of(const struct seating *seating, uint32_t cluster)
{
    const struct traffic *clusters = &seating->clusters;
    const float *row = seating->distances + (size_t)seating->seats[cluster] * clusters->nodes;
    float cost = 0;
    for (uint32_t i = clusters->starts[cluster]; i < clusters->starts[cluster + 1]; i++)
        cost += clusters->links[i].weight * row[seating->seats[clusters->links[i].to]];
    return cost;
}

static void exchange(const struct seating *seating, uint32_t a, uint32_t b)
{
    const uint32_t seat = seating->seats[a];
    seating->seats[a] = seating->seats[b];
    seating->seats[b] = seat;
}

/* Makes the best exchange that involves this cluster, if any is worthwhile. */
static bool reseat(const struct seating *seating, uint32_t cluster)
{
    uint32_t best = cluster;
    double most = 0;
    for (uint32_t other = 0; other < seating->clusters.nodes; other++) {
        const double before = seating->costs[cluster] + seating->costs[other];
        exchange(seating, cluster, other);
        const double own = cost_of(seating, cluster);
        /* An exchange that helps only the other is found in the other's turn. */
        const double saved =
            own < seating->costs[cluster] ? before - own - cost_of(seating, other) : 0;
        exchange(seating, cluster, other);
        if (saved > most && saved > WORTHWHILE * before) {
            most = saved;
            best = other;
        }
    }
    if (best == cluster)
        return false;
    exchange(seating, cluster, best);
    for (uint32_t other = 0; other < seating->clusters.nodes; other++)
        seating->costs[other] = cost_of(seating, other);
    return true;
}

void matching_bring_close(const struct problem *problem, uint32_t *labels, struct scratch scratch)
{
    const uint32_t workers = problem->workers;
    struct seating seating = {.distances = problem->distances};
    seating.clusters = traffic_contract(&problem->traffic, labels, workers, LEAST_SHARE, &scratch);
    seating.seats = scratch_take(&scratch, workers, sizeof *seating.seats);
    seating.costs = scratch_take(&scratch, workers, sizeof *seating.costs);
    for (uint32_t cluster = 0; cluster < workers; cluster++)
        seating.seats[cluster] = cluster;
    for (uint32_t cluster = 0; cluster < workers; cluster++)
        seating.costs[cluster] = cost_of(&seating, cluster);
    bool changed = true;
    for (int pass = 0; pass < PASSES && changed; pass++) {
        changed = false;
        for (uint32_t cluster = 0; cluster < workers; cluster++)
            changed |= reseat(&seating, cluster);
    }
    for (uint32_t lp = 0; lp < problem->traffic.nodes; lp++)
        if (labels[lp] < workers && traffic_linked(&problem->traffic, lp))
            labels[lp] = seating.seats[labels[lp]];
}
