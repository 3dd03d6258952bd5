/* A benchmark of cross-state access. Regions update the agents that they host, on the primary
 * list, and in place those that other regions have shared with them, on the secondary list. */
#include <math.h>
#include <string.h>

#include <weft/weft.h>

#include "checksum.h"
#include "synthetic/groups.h"

enum access { EXPLICIT, TRAP };
enum { STATE_SCAN, MEMORY_SCAN, OPERATE, SHARE, DEPART, ARRIVE };
enum { REGIONS_TABLE };

struct params {
    uint32_t regions, agents, payload, communities;
    double p_state, p_memory, p_remote, p_share, residence, drift;
    enum access access;

    struct groups groups;
    uint32_t words; /* of the payload */
    size_t agent_size;
};

struct agent {
    uint64_t id, bitmask;
    uint64_t payload[];
};

/* The record is freed at `departure`. A guest uses it only strictly before then, so no order of
 * simultaneous events lets it see a freed record, and the end of a share needs no notice. */
struct stay {
    struct agent *agent;
    double departure;
};

struct list {
    struct stay *stays;
    uint32_t count, capacity;
};

struct region {
    struct list primary, secondary;
    uint64_t arrivals, departures;
    uint64_t departed; /* a checksum, by which agents on the road count in the table */
};

static uint64_t fold_agent(uint64_t checksum, const struct agent *agent, uint32_t words)
{
    checksum = fold(fold(checksum, agent->id), agent->bitmask);
    for (uint32_t i = 0; i < words; i++)
        checksum = fold(checksum, agent->payload[i]);
    return checksum;
}

static void append(struct weft_lp *lp, struct list *list, struct stay stay)
{
    if (list->count == list->capacity) {
        list->capacity += list->capacity / 2 + 4;
        list->stays = weft_realloc(lp, list->stays, list->capacity * sizeof stay);
    }
    list->stays[list->count++] = stay;
}

static bool chance(struct weft_lp *lp, double probability)
{
    return weft_uniform(lp->random) < probability;
}

static void send_soon(struct weft_lp *lp, uint32_t to, uint32_t type, const void *data, size_t size)
{
    weft_send(lp, to, weft_exponential(lp->random, 1), type, data, size);
}

static void host(struct weft_lp *lp, struct agent *agent)
{
    const struct params *params = lp->params;
    struct region *region = lp->state;
    struct stay stay = {agent, lp->now + weft_exponential(lp->random, params->residence)};
    append(lp, &region->primary, stay);
    weft_send_at(lp, lp->id, stay.departure, 0, DEPART, NULL, 0);
    if (chance(lp, params->p_share)) {
        const uint32_t guest = groups_choose(&params->groups, lp);
        stay.agent = weft_share(lp, agent, params->agent_size, guest);
        send_soon(lp, guest, SHARE, &stay, sizeof stay);
    }
}

static void arrive(struct weft_lp *lp, const struct weft_event *event)
{
    struct region *region = lp->state;
    region->arrivals++;
    host(lp, memcpy(weft_malloc(lp, event->size), event->data, event->size));
}

static void depart(struct weft_lp *lp)
{
    const struct params *params = lp->params;
    struct region *region = lp->state;
    struct stay *stay = region->primary.stays;
    while (stay->departure > lp->now)
        stay++;
    region->departures++;
    region->departed = fold_agent(region->departed, stay->agent, params->words);
    send_soon(lp, groups_choose(&params->groups, lp), ARRIVE, stay->agent, params->agent_size);
    weft_free(lp, stay->agent);
    *stay = region->primary.stays[--region->primary.count];
}

static void update(struct weft_lp *lp, struct agent *agent, uint32_t scan)
{
    const struct params *params = lp->params;
    if (scan == STATE_SCAN) {
        agent->bitmask ^= UINT64_C(1) << weft_random_bits(lp->random) % 64;
        return;
    }
    const uint32_t first = weft_index(lp->random, params->words);
    const uint32_t last = first + weft_index(lp->random, params->words - first);
    for (uint32_t i = first; i <= last; i++)
        agent->payload[i] = fold(agent->payload[i], weft_random_bits(lp->random));
}

static void drop_departed(struct list *list, double now)
{
    for (uint32_t i = list->count; i-- > 0;)
        if (list->stays[i].departure <= now)
            list->stays[i] = list->stays[--list->count];
}

static void scan(struct weft_lp *lp, uint32_t type)
{
    const struct params *params = lp->params;
    struct region *region = lp->state;
    const double probability = type == STATE_SCAN ? params->p_state : params->p_memory;
    for (uint32_t i = 0; i < region->primary.count; i++)
        if (chance(lp, probability))
            update(lp, region->primary.stays[i].agent, type);

    drop_departed(&region->secondary, lp->now);
    for (uint32_t i = 0; i < region->secondary.count; i++) {
        if (!chance(lp, probability))
            continue;
        struct agent *agent = region->secondary.stays[i].agent;
        if (params->access == EXPLICIT)
            agent = weft_access(lp, agent, params->agent_size);
        update(lp, agent, type);
    }

    if (chance(lp, params->p_remote)) {
        const uint64_t data = weft_random_bits(lp->random);
        send_soon(lp, groups_choose(&params->groups, lp), OPERATE, &data, sizeof data);
    }
    send_soon(lp, lp->id, type, NULL, 0);
}

static void operate(struct weft_lp *lp, const uint64_t *data)
{
    const struct params *params = lp->params;
    const struct list *hosted = &((const struct region *)lp->state)->primary;
    if (hosted->count == 0)
        return;
    struct agent *agent = hosted->stays[weft_index(lp->random, hosted->count)].agent;
    agent->payload[weft_index(lp->random, params->words)] = *data;
}

static void handle(struct weft_lp *lp, const struct weft_event *event)
{
    struct region *region = lp->state;
    switch (event->type) {
    case OPERATE:
        operate(lp, event->data);
        break;
    case SHARE:
        append(lp, &region->secondary, *(const struct stay *)event->data);
        break;
    case DEPART:
        depart(lp);
        break;
    case ARRIVE:
        arrive(lp, event);
        break;
    default:
        scan(lp, event->type);
    }
}

static void setup(struct weft_setup *setup)
{
    struct params *params = setup->params;
    if (params->communities > params->regions / 2)
        weft_setup_reject(setup,
                          "communities: each needs two regions; give at most %u, or more regions",
                          params->regions / 2);
    const uint32_t groups = params->communities ? params->communities : 1;
    params->groups = (struct groups){setup->seed, params->regions, groups, params->drift};
    params->words = (params->payload + 7) / 8;
    params->agent_size = sizeof(struct agent) + params->words * sizeof(uint64_t);
    setup->lps = params->regions;
    setup->duration = 200;
    if (weft_setup_until(setup) > 0)
        setup->every = weft_setup_until(setup) / 10;
}

static void init(struct weft_lp *lp)
{
    const struct params *params = lp->params;
    for (uint32_t id = lp->id; id < params->agents; id += lp->lps) {
        struct agent *agent = weft_malloc(lp, params->agent_size);
        agent->id = id;
        host(lp, agent);
    }
    send_soon(lp, lp->id, STATE_SCAN, NULL, 0);
    send_soon(lp, lp->id, MEMORY_SCAN, NULL, 0);
}

static double count_agents(struct weft_lp *lp)
{
    return ((const struct region *)lp->state)->primary.count;
}

static double count_shares(struct weft_lp *lp)
{
    const struct list *shared = &((const struct region *)lp->state)->secondary;
    uint32_t count = 0;
    for (uint32_t i = 0; i < shared->count; i++)
        count += shared->stays[i].departure > lp->now;
    return count;
}

static uint64_t fold_departures(uint64_t checksum, const struct list *list)
{
    for (uint32_t i = 0; i < list->count; i++) {
        uint64_t bits = 0;
        memcpy(&bits, &list->stays[i].departure, sizeof bits);
        checksum = fold(checksum, bits);
    }
    return checksum;
}

static void finish(struct weft_lp *lp)
{
    const struct params *params = lp->params;
    const struct region *region = lp->state;
    uint64_t checksum = fold_departures(region->departed, &region->primary);
    checksum = fold_departures(checksum, &region->secondary);
    for (uint32_t i = 0; i < region->primary.count; i++)
        checksum = fold_agent(checksum, region->primary.stays[i].agent, params->words);
    /* A deal that begins just as the run ends has shaped no event. */
    const uint32_t group = group_of(&params->groups, lp->id, nextafter(lp->now, 0));
    WEFT_ROW(lp, REGIONS_TABLE, lp->id, group, region->primary.count, count_shares(lp),
             region->arrivals, region->departures, checksum >> 11);
}

WEFT_MODEL(synthetic_model) = {
    .name = "synthetic",
    .help = "a benchmark in which regions update each other's agents in place\n"
            "Agents migrate, and some are shared with a second region for their stay. Each region "
            "scans its agents about twice in a unit of time.",
    .params =
        (const struct weft_param[]){
            WEFT_INTEGER(struct params, regions, 512, 2, WEFT_MAX_LPS, "number of regions"),
            WEFT_INTEGER(struct params, agents, 100000, 0, 1e9, "number of agents"),
            WEFT_INTEGER(struct params, payload, 256, 1, 1 << 24,
                         "bytes of data in an agent, rounded up to a multiple of 8"),
            WEFT_REAL(struct params, p_state, 0.3, 0, 1,
                      "probability that a state scan flips a bit of an agent"),
            WEFT_REAL(struct params, p_memory, 0.5, 0, 1,
                      "probability that a memory scan rewrites part of an agent's payload"),
            WEFT_REAL(struct params, p_remote, 0.2, 0, 1,
                      "probability that a scan sends data to an agent of another region"),
            WEFT_REAL(struct params, p_share, 0.05, 0, 1,
                      "probability that an agent is shared with another region for its stay"),
            WEFT_REAL(struct params, residence, 100, 0, 1e12, "mean stay of an agent in a region"),
            WEFT_CHOICE(struct params, access, "explicit|trap",
                        "reach shared agents through weft_access, or through plain pointers"),
            WEFT_INTEGER(struct params, communities, 0, 0, WEFT_MAX_LPS / 2.0,
                         "hidden groups of regions, which keep 95% of their dealings inside"),
            WEFT_REAL(struct params, drift, 0, 0, 1e12,
                      "time after which the groups are dealt again; 0 for never"),
            {0},
        },
    .params_size = sizeof(struct params),
    .tables =
        (const struct weft_table[]){
            {"regions", "region,group,agents,shares,arrivals,departures,checksum",
             "each region at the end, with its hidden group and a checksum of its agents"},
            {0},
        },
    .measures =
        (const struct weft_measure[]){
            {"agents", count_agents, WEFT_SUM, "agents in a region, not on the road", false},
            {"shares", count_shares, WEFT_SUM, "agents on a secondary list", false},
            {0},
        },
    .state_size = sizeof(struct region),
    .shares = true,
    .setup = setup,
    .init = init,
    .handle = handle,
    .finish = finish,
};
