/* An undirected graph whose nodes are LPs or sets of them. A node has a load, and a link weighs
 * what it would cost to have its ends on different workers. */
#ifndef SCHEDULER_BALANCE_TRAFFIC_H
#define SCHEDULER_BALANCE_TRAFFIC_H

#include "scheduler/balance/evidence.h"

struct traffic_link {
    uint32_t to;
    float weight; /* above zero */
};

struct traffic {
    uint32_t nodes;
    uint32_t *starts; /* a node's links end where those of the next begin */
    struct traffic_link *links;
    const float *loads;
    const bool *movable; /* NULL if all are; one that has links always is */
};

/* The weight of one node's links to each part that it has any to. */
struct pull {
    float *weights; /* by part */
    uint32_t *parts;
    uint32_t count;
};

size_t traffic_memory(size_t nodes, size_t links);
size_t traffic_contract_memory(size_t parts, size_t links);

/* Leaves the loads to the caller. */
struct traffic traffic_build(uint32_t nodes, const struct contact *contacts, size_t count,
                             float message_cost, struct scratch *scratch);

/* The graph of the parts. Nodes labelled `parts` or more are left out, and so are links that are
 * under `least_share` of the outward traffic at both ends. */
struct traffic traffic_contract(const struct traffic *traffic, const uint32_t *labels,
                                uint32_t parts, float least_share, struct scratch *scratch);

/* The share of the weight that is between parts. */
double traffic_cut(const struct traffic *traffic, const uint32_t *labels);

/* Fills in each part's load and returns the largest. */
double traffic_part_loads(const struct traffic *traffic, const uint32_t *labels, uint32_t parts,
                          double *loads);

struct pull pull_open(uint32_t parts, struct scratch *scratch);

static inline bool traffic_linked(const struct traffic *traffic, uint32_t node)
{
    return traffic->starts[node] < traffic->starts[node + 1];
}

static inline void pull_measure(struct pull *pull, const struct traffic *traffic,
                                const uint32_t *labels, uint32_t node)
{
    float *weights = pull->weights;
    uint32_t *parts = pull->parts;
    for (uint32_t i = 0; i < pull->count; i++)
        weights[parts[i]] = 0;
    uint32_t count = 0;
    const struct traffic_link *end = traffic->links + traffic->starts[node + 1];
    for (const struct traffic_link *link = traffic->links + traffic->starts[node]; link < end;
         link++) {
        const uint32_t part = labels[link->to];
        parts[count] = part;
        count += weights[part] <= 0;
        weights[part] += link->weight;
    }
    pull->count = count;
}

#endif
