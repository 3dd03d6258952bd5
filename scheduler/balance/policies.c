#include "scheduler/balance/policies.h"

#include "scheduler/balance/cells.h"
#include "scheduler/balance/clusters.h"
#include "scheduler/balance/matching.h"
#include "scheduler/balance/numbers.h"
#include "scheduler/balance/refine.h"
#include "scheduler/balance/shed.h"

enum { FEWEST_CELLS = 64, CELLS_FOR_A_WORKER = 12, MANY_CELLS = 512 };

static uint32_t most_cells(size_t lps, size_t workers)
{
    const size_t wanted = fewer(CELLS_FOR_A_WORKER * workers, MANY_CELLS + workers * 3 / 2);
    return (uint32_t)fewer(lps, wanted > FEWEST_CELLS ? wanted : FEWEST_CELLS);
}

size_t policies_memory(size_t lps, size_t workers, size_t links)
{
    const size_t cells = most_cells(lps, workers);
    const size_t local = refine_memory(lps, lps + workers) + shed_memory(lps, workers);
    const size_t clustering = cells_memory(lps, cells, workers) + clusters_memory(cells) +
                              traffic_contract_memory(cells, links) +
                              matching_memory(lps, workers, links);
    return local + clustering + traffic_memory(lps, 0) + 4 * sizeof(uint32_t) * lps +
           workers * sizeof(double);
}

static double busiest(const struct problem *problem, const uint32_t *labels, struct scratch scratch)
{
    double *loads = scratch_take(&scratch, problem->workers, sizeof *loads);
    return traffic_part_loads(&problem->traffic, labels, problem->workers, loads);
}

static double time_of(const struct problem *problem, const uint32_t *labels, struct scratch scratch)
{
    return larger(problem->ample, busiest(problem, labels, scratch)) +
           problem->traffic_seconds * traffic_cut(&problem->traffic, labels);
}

/* Slack lets LPs find their groups. The loads are then evened out, unless splitting a group costs
 * more than the imbalance does. */
static void settle(const struct problem *problem, uint32_t *labels, struct scratch scratch)
{
    const struct traffic *traffic = &problem->traffic;
    const uint32_t workers = problem->workers;
    refine_cut(traffic, labels, workers, problem->loose, scratch);
    shed_load(traffic, labels, workers, problem->goal, problem->loose, scratch);
    if (busiest(problem, labels, scratch) <= problem->ample)
        return;
    uint32_t *evened = scratch_take(&scratch, traffic->nodes, sizeof *evened);
    memcpy(evened, labels, traffic->nodes * sizeof *evened);
    shed_load(traffic, evened, workers, problem->goal, problem->even, scratch);
    refine_cut(traffic, evened, workers, problem->even, scratch);
    if (time_of(problem, evened, scratch) <= time_of(problem, labels, scratch))
        memcpy(labels, evened, traffic->nodes * sizeof *labels);
}

void policy_level(const struct problem *problem, uint32_t *labels, struct scratch scratch)
{
    memcpy(labels, problem->owners, problem->traffic.nodes * sizeof *labels);
    shed_load(&problem->traffic, labels, problem->workers, problem->goal, problem->even, scratch);
}

void policy_polish(const struct problem *problem, uint32_t *labels, struct scratch scratch)
{
    memcpy(labels, problem->owners, problem->traffic.nodes * sizeof *labels);
    settle(problem, labels, scratch);
}

/* Turns the labels of `cells_grow` into clusters, or the number of workers plus a worker. */
static void cluster_cells(const struct problem *problem, uint32_t count, uint32_t *labels,
                          struct scratch scratch)
{
    const uint32_t workers = problem->workers;
    const struct traffic cells = traffic_contract(&problem->traffic, labels, count, 0, &scratch);
    uint32_t *clusters = scratch_take(&scratch, count, sizeof *clusters);
    clusters_find(&cells, workers, clusters, scratch);
    refine_cut(&cells, clusters, workers, problem->loose, scratch);
    shed_load(&cells, clusters, workers, problem->even, problem->loose, scratch);
    refine_cut(&cells, clusters, workers, problem->loose, scratch);
    for (uint32_t lp = 0; lp < problem->traffic.nodes; lp++)
        labels[lp] = labels[lp] < count ? clusters[labels[lp]] : labels[lp] - count + workers;
}

void policy_kmedoids(const struct problem *problem, uint32_t *labels, struct scratch scratch)
{
    const uint32_t lps = problem->traffic.nodes, workers = problem->workers;
    const uint32_t cells = cells_grow(problem, most_cells(lps, workers), labels, scratch);
    cluster_cells(problem, cells, labels, scratch);
    matching_keep_owners(problem, labels, scratch);
    if (problem->distances)
        matching_bring_close(problem, labels, scratch);
    for (uint32_t lp = 0; lp < lps; lp++)
        labels[lp] -= labels[lp] < workers ? 0 : workers;
    settle(problem, labels, scratch);
}

/* A majority vote: a group starts on the worker that has most of it, if any has. */
static void find_homes(const struct problem *problem, const uint32_t *groups, uint32_t *homes,
                       struct scratch scratch)
{
    uint32_t *leads = scratch_zeros(&scratch, problem->traffic.nodes, sizeof *leads);
    for (uint32_t lp = 0; lp < problem->traffic.nodes; lp++) {
        const uint32_t group = groups[lp];
        if (leads[group] == 0)
            homes[group] = problem->owners[lp];
        if (homes[group] == problem->owners[lp])
            leads[group]++;
        else
            leads[group]--;
    }
}

/* A group is named after the LP that it grew from, so an LP never observed is one by itself. */
void policy_granulate(const struct problem *problem, uint32_t *labels, struct scratch scratch)
{
    const struct traffic *traffic = &problem->traffic;
    const uint32_t lps = traffic->nodes;
    for (uint32_t lp = 0; lp < lps; lp++)
        labels[lp] = lp;
    refine_cut(traffic, labels, lps, problem->ample, scratch);

    float *loads = scratch_zeros(&scratch, lps, sizeof *loads);
    for (uint32_t lp = 0; lp < lps; lp++)
        loads[labels[lp]] += traffic->loads[lp];
    struct traffic groups = traffic_build(lps, NULL, 0, 0, &scratch);
    groups.loads = loads;
    groups.movable = traffic->movable;
    uint32_t *homes = scratch_zeros(&scratch, lps, sizeof *homes);
    find_homes(problem, labels, homes, scratch);
    shed_load(&groups, homes, problem->workers, problem->goal, problem->even, scratch);
    for (uint32_t lp = 0; lp < lps; lp++)
        labels[lp] = homes[labels[lp]];
    shed_load(traffic, labels, problem->workers, problem->goal, problem->ample, scratch);
}
