#include "scheduler/balance/traffic.h"

#include "scheduler/balance/numbers.h"

size_t traffic_memory(size_t nodes, size_t links)
{
    return (nodes + 2) * sizeof(uint32_t) + links * sizeof(struct traffic_link);
}

size_t traffic_contract_memory(size_t parts, size_t links)
{
    return traffic_memory(parts, fewer(links, parts * parts)) + parts * (parts + 2) * sizeof(float);
}

struct traffic traffic_build(uint32_t nodes, const struct contact *contacts, size_t count,
                             float message_cost, struct scratch *scratch)
{
    /* Counted two places up, so that filling the rows leaves each start where it belongs. */
    uint32_t *starts = scratch_zeros(scratch, (size_t)nodes + 2, sizeof *starts);
    for (size_t i = 0; i < count; i++) {
        const bool counts = contact_cost(&contacts[i], message_cost) > 0;
        starts[contacts[i].low + 2] += counts;
        starts[contacts[i].high + 2] += counts;
    }
    for (uint32_t node = 0; node < nodes; node++)
        starts[node + 2] += starts[node + 1];
    struct traffic_link *links = scratch_take(scratch, starts[nodes + 1], sizeof *links);
    for (size_t i = 0; i < count; i++) {
        const struct contact contact = contacts[i];
        const float cost = contact_cost(&contact, message_cost);
        if (cost > 0) {
            links[starts[contact.low + 1]++] = (struct traffic_link){contact.high, cost};
            links[starts[contact.high + 1]++] = (struct traffic_link){contact.low, cost};
        }
    }
    return (struct traffic){.nodes = nodes, .starts = starts, .links = links};
}

struct traffic traffic_contract(const struct traffic *traffic, const uint32_t *labels,
                                uint32_t parts, float least_share, struct scratch *scratch)
{
    const size_t pairs = (size_t)parts * parts;
    float *loads = scratch_zeros(scratch, parts, sizeof *loads);
    struct traffic whole = {.nodes = parts, .loads = loads};
    whole.starts = scratch_zeros(scratch, (size_t)parts + 1, sizeof *whole.starts);
    whole.links =
        scratch_take(scratch, fewer(pairs, traffic->starts[traffic->nodes]), sizeof *whole.links);
    struct scratch rest = *scratch;
    float *between = scratch_zeros(&rest, pairs, sizeof *between);
    float *outward = scratch_zeros(&rest, parts, sizeof *outward);
    for (uint32_t node = 0; node < traffic->nodes; node++) {
        if (labels[node] >= parts)
            continue;
        loads[labels[node]] += traffic->loads[node];
        float *row = between + (size_t)labels[node] * parts;
        for (uint32_t i = traffic->starts[node]; i < traffic->starts[node + 1]; i++)
            if (labels[traffic->links[i].to] < parts)
                row[labels[traffic->links[i].to]] += traffic->links[i].weight;
    }
    for (size_t part = 0; part < parts; part++) {
        between[part * parts + part] = 0;
        for (uint32_t other = 0; other < parts; other++)
            outward[part] += between[part * parts + other];
    }
    uint32_t count = 0;
    for (size_t part = 0; part < parts; part++) {
        for (uint32_t other = 0; other < parts; other++) {
            const float weight = between[part * parts + other];
            if (weight > least_share * smaller(outward[part], outward[other]))
                whole.links[count++] = (struct traffic_link){other, weight};
        }
        whole.starts[part + 1] = count;
    }
    return whole;
}

double traffic_cut(const struct traffic *traffic, const uint32_t *labels)
{
    double all = 0, cut = 0;
    for (uint32_t node = 0; node < traffic->nodes; node++) {
        for (uint32_t i = traffic->starts[node]; i < traffic->starts[node + 1]; i++) {
            const struct traffic_link link = traffic->links[i];
            all += link.weight;
            cut += link.weight * (float)(labels[link.to] != labels[node]);
        }
    }
    return all > 0 ? cut / all : 0;
}

double traffic_part_loads(const struct traffic *traffic, const uint32_t *labels, uint32_t parts,
                          double *loads)
{
    memset(loads, 0, parts * sizeof *loads);
    for (uint32_t node = 0; node < traffic->nodes; node++)
        loads[labels[node]] += traffic->loads[node];
    double most = 0;
    for (uint32_t part = 0; part < parts; part++)
        most = larger(most, loads[part]);
    return most;
}

struct pull pull_open(uint32_t parts, struct scratch *scratch)
{
    struct pull pull = {.weights = scratch_zeros(scratch, parts, sizeof *pull.weights)};
    pull.parts = scratch_take(scratch, (size_t)parts + 1, sizeof *pull.parts);
    return pull;
}
