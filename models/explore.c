/* Robots explore an unknown terrain. Each keeps its own map, and heads for the nearest region that
 * the map lacks. Robots that meet merge their maps. Accidents close edges, which a robot learns
 * only by standing at one, or from another robot. */
#include <math.h>
#include <string.h>

#include <weft/agents.h>

#include "checksum.h"

enum { MOST_REGIONS = 1 << 16, MEAN_STEP = 5 };

enum { REGIONS_TABLE, ACCIDENTS_TABLE, LOG_TABLE };
enum { EXPLORED, KNOWN, SEARCHING, STEPS, MEETINGS, ROUTE, CLOSED, TERRAIN, MEASURES };

/* An edge as it is at the start. */
struct way {
    uint32_t from, to;
    uint32_t closure; /* the fact that an accident has closed it, or 0 if none ever will */
};

struct params {
    uint32_t size, robots, accidents;
    double accidents_until;
    const char *topology;
    bool log;

    struct way *ways;
    uint32_t *first_way;          /* of each region, and one more */
    uint32_t region_words, words; /* of a map: those for regions, and all */
};

/* A map is a set of facts, one bit each: that a region has been visited, so that the ways out of it
 * are known, and after those that an accident has happened. */
struct robot {
    uint32_t goal; /* the end of its itinerary, or WEFT_NOWHERE once it has nothing left to see */
    bool replans;  /* it has learnt of an accident since it planned */
    uint64_t map[];
};

struct site {
    uint64_t visits;
};

/* ---- Maps */

static bool has(const uint64_t *set, uint32_t member)
{
    return set[member / 64] >> member % 64 & 1;
}

static void learn(const struct params *params, struct robot *robot, uint32_t word, uint64_t facts)
{
    if (facts & ~robot->map[word]) {
        robot->map[word] |= facts;
        robot->replans |= word >= params->region_words;
    }
}

static void look_around(struct weft_lp *here, struct robot *me)
{
    const struct params *params = here->params;
    learn(params, me, here->id / 64, UINT64_C(1) << here->id % 64);
    for (uint32_t at = params->first_way[here->id]; at < params->first_way[here->id + 1]; at++) {
        const struct way *way = &params->ways[at];
        if (way->closure && isinf(weft_topology_cost(weft_topology_of(here), way->from, way->to)))
            learn(params, me, way->closure / 64, UINT64_C(1) << way->closure % 64);
    }
}

static void merge_maps(const struct params *params, struct robot *one, struct robot *other)
{
    for (uint32_t word = 0; word < params->words; word++) {
        learn(params, one, word, other->map[word]);
        learn(params, other, word, one->map[word]);
    }
}

/* ---- Planning */

struct lead {
    uint16_t region, previous; /* its place in the queue */
};

static bool is_claimed(struct weft_lp *here, uint32_t region)
{
    WEFT_FOR_AGENTS(here, agent)
        if (((const struct robot *)weft_agent_data(agent))->goal == region)
            return true;
    return false;
}

/* Searches breadth first for the nearest region that the map lacks, and returns its place in the
 * queue, or 0. Robots that stand together spread out: one takes another's goal as a last resort. */
static uint32_t find_frontier(struct weft_lp *here, const uint64_t *map, struct lead *queue,
                              uint32_t turn)
{
    const struct params *params = here->params;
    uint64_t queued[MOST_REGIONS / 64];
    memset(queued, 0, params->region_words * sizeof *queued);
    queued[here->id / 64] = UINT64_C(1) << here->id % 64;
    queue[0].region = (uint16_t)here->id;
    uint32_t last_resort = 0;
    for (uint32_t head = 0, length = 1; head < length; head++) {
        const uint32_t region = queue[head].region;
        if (!has(map, region)) {
            if (!is_claimed(here, region))
                return head;
            last_resort = last_resort ? last_resort : head;
            continue;
        }
        const struct way *ways = params->ways + params->first_way[region];
        const uint32_t count = params->first_way[region + 1] - params->first_way[region];
        for (uint32_t i = 0; i < count; i++) {
            const struct way *way = &ways[head ? i : (i + turn) % count];
            if (has(queued, way->to) || (way->closure && has(map, way->closure)))
                continue;
            queued[way->to / 64] |= UINT64_C(1) << way->to % 64;
            queue[length++] = (struct lead){(uint16_t)way->to, (uint16_t)head};
        }
    }
    return last_resort;
}

static void plan(struct weft_lp *here, struct weft_agent *agent)
{
    struct robot *me = weft_agent_data(agent);
    struct lead queue[here->lps];
    me->goal = WEFT_NOWHERE;
    me->replans = false;
    for (uint32_t left = weft_waypoint_count(agent); left > 0; left--)
        weft_waypoint_remove(agent, left - 1);
    const uint32_t end = find_frontier(here, me->map, queue, weft_index(&agent->random, here->lps));
    for (uint32_t at = end; at > 0; at = queue[at].previous)
        weft_waypoint_insert(agent, 0, queue[at].region, NULL);
    if (end) {
        me->goal = queue[end].region;
        WEFT_OBSERVE(here, ROUTE, weft_waypoint_count(agent));
    }
}

/* ---- Robots and accidents */

/* The robot looks and leaves in one event, so no edge can close in between. */
static void step(struct weft_lp *here, struct weft_agent *agent)
{
    const struct params *params = here->params;
    struct robot *me = weft_agent_data(agent);
    look_around(here, me);
    if (me->replans || has(me->map, me->goal))
        plan(here, agent);
    if (me->goal == WEFT_NOWHERE) {
        WEFT_OBSERVE(here, SEARCHING, -1);
        return;
    }
    WEFT_OBSERVE(here, STEPS, 1);
    if (params->log)
        WEFT_ROW(here, LOG_TABLE, here->now, agent->id, here->id,
                 weft_waypoint_get(agent, 0).region);
    weft_agent_depart(agent, 0);
}

static void arrive(struct weft_lp *here, struct weft_agent *agent)
{
    struct site *site = here->state;
    struct robot *me = weft_agent_data(agent);
    if (site->visits++ == 0)
        WEFT_OBSERVE(here, EXPLORED, 1);
    look_around(here, me);
    WEFT_FOR_AGENTS(here, other) {
        if (other != agent) {
            WEFT_OBSERVE(here, MEETINGS, 1);
            merge_maps(here->params, me, weft_agent_data(other));
        }
    }
    weft_agent_after(agent, weft_exponential(&agent->random, MEAN_STEP), step);
}

static void start(struct weft_lp *here, struct weft_agent *agent, uint32_t number)
{
    (void)number;
    ((struct robot *)weft_agent_data(agent))->goal = here->id;
    WEFT_OBSERVE(here, SEARCHING, 1);
    arrive(here, agent);
}

static void crash(struct weft_lp *here, const void *args)
{
    const struct way *way = args;
    struct weft_topology *terrain = weft_topology_of(here);
    weft_topology_set_cost(here, terrain, way->from, way->to, INFINITY);
    if (isfinite(weft_topology_cost(terrain, way->to, way->from)))
        weft_topology_set_cost(here, terrain, way->to, way->from, INFINITY);
    WEFT_OBSERVE(here, CLOSED, 1);
    WEFT_ROW(here, ACCIDENTS_TABLE, here->now, way->from, way->to);
}

/* ---- Setting up */

static struct way *way_back(const struct params *params, const struct way *way)
{
    for (uint32_t at = params->first_way[way->to]; at < params->first_way[way->to + 1]; at++)
        if (params->ways[at].to == way->from)
            return &params->ways[at];
    return NULL;
}

/* An accident closes both directions, and the end with the lower number sets its time. */
static void init(struct weft_lp *here)
{
    const struct params *params = here->params;
    for (uint32_t at = params->first_way[here->id]; at < params->first_way[here->id + 1]; at++) {
        const struct way *way = &params->ways[at];
        if (way->closure && (way->from < way->to || !way_back(params, way)))
            weft_region_update(here, here->id, weft_uniform(here->random) * params->accidents_until,
                               crash, way, sizeof *way);
    }
}

static void list_ways(struct weft_setup *setup, const struct weft_topology *terrain)
{
    struct params *params = setup->params;
    const uint32_t regions = weft_topology_regions(terrain);
    uint32_t *first = weft_setup_alloc(setup, (regions + 1) * sizeof *first);
    for (uint32_t from = 0; from < regions; from++)
        first[from + 1] = first[from] + weft_topology_neighbours(terrain, from, NULL, 0);
    params->first_way = first;
    params->ways = weft_setup_alloc(setup, first[regions] * sizeof *params->ways);
    for (uint32_t from = 0; from < regions; from++)
        for (uint32_t at = first[from]; at < first[from + 1]; at++)
            params->ways[at] =
                (struct way){from, weft_topology_neighbour(terrain, from, at - first[from]), 0};
}

static void place_accidents(struct weft_setup *setup, uint32_t ways)
{
    const struct params *params = setup->params;
    if (params->accidents > ways / 2)
        weft_setup_reject(setup, "accidents=%u is more than the terrain has room for; give 0 to %u",
                          params->accidents, ways / 2);
    struct weft_random random = weft_random_stream(setup->seed, MOST_REGIONS);
    for (uint32_t placed = 0; placed < params->accidents;) {
        struct way *way = &params->ways[weft_index(&random, ways)], *back = way_back(params, way);
        if (!way->closure)
            way->closure = params->region_words * 64 + placed++;
        if (back)
            back->closure = way->closure;
    }
}

static void setup(struct weft_setup *setup)
{
    struct params *params = setup->params;
    const struct weft_shape grid = {WEFT_HEXAGONS, params->size, params->size, false, 0};
    struct weft_topology *terrain = params->topology ? weft_topology_read(setup, params->topology)
                                                     : weft_topology_new(setup, &grid);
    const uint32_t count = weft_topology_regions(terrain);
    if (count > MOST_REGIONS)
        weft_setup_reject(setup, "%s has %u regions, but a robot's map holds %d; use a smaller one",
                          params->topology, count, MOST_REGIONS);
    params->region_words = (count + 63) / 64;
    params->words = params->region_words + (params->accidents + 63) / 64;
    list_ways(setup, terrain);
    place_accidents(setup, params->first_way[count]);

    const struct weft_regions regions = {
        .topology = terrain,
        .agents = params->robots,
        .agent_size = sizeof(struct robot) + params->words * sizeof(uint64_t),
        .start = start,
        .arrive = arrive,
    };
    weft_setup_regions(setup, &regions);
    setup->duration = 100000;
    setup->every = 100;
}

/* ---- Results */

static void finish(struct weft_lp *here)
{
    const struct params *params = here->params;
    const struct site *site = here->state;
    uint64_t checksum = 0;
    WEFT_FOR_AGENTS(here, agent) {
        const struct robot *me = weft_agent_data(agent);
        checksum = fold(fold(fold(checksum, agent->id), agent->random.a), me->replans);
        for (uint32_t word = 0; word < params->words; word++)
            checksum = fold(checksum, me->map[word]);
        for (uint32_t index = 0; index < weft_waypoint_count(agent); index++)
            checksum = fold(checksum, weft_waypoint_get(agent, index).region);
    }
    WEFT_ROW(here, REGIONS_TABLE, here->id, site->visits, weft_agent_count(here), checksum >> 11);
}

static double known(struct weft_lp *here)
{
    const struct params *params = here->params;
    WEFT_FOR_AGENTS(here, agent) {
        const struct robot *me = weft_agent_data(agent);
        int regions = 0;
        for (uint32_t word = 0; word < params->region_words; word++)
            regions += __builtin_popcountll(me->map[word]);
        WEFT_OBSERVE(here, KNOWN, regions);
    }
    return NAN;
}

static double terrain(struct weft_lp *here)
{
    return weft_agent_count(here) ? 2 : ((const struct site *)here->state)->visits > 0;
}

static const struct weft_measure measures[MEASURES + 1] = {
    [EXPLORED] = {"explored", NULL, WEFT_COUNT, "regions that some robot has visited", false},
    [KNOWN] = {"known", known, WEFT_MEAN, "regions on a robot's map", false},
    [SEARCHING] = {"searching", NULL, WEFT_SUM, "robots that have not finished", false},
    [STEPS] = {"steps", NULL, WEFT_COUNT, "steps so far", false},
    [MEETINGS] = {"meetings", NULL, WEFT_COUNT, "meetings of two robots so far", false},
    [ROUTE] = {"route", NULL, WEFT_MEAN, "steps in a planned route", false},
    [CLOSED] = {"closed", NULL, WEFT_COUNT, "edges that accidents have closed", false},
    [TERRAIN] = {"terrain", terrain, WEFT_MAP_OF("unseen|seen|robot"), "who has been where", false},
};

WEFT_MODEL(explore_model) = {
    .name = "explore",
    .help = "robots that map a terrain, and merge their maps when they meet\n"
            "A run ends when no robot has anything left to see, or else at 100,000.",
    .params =
        (const struct weft_param[]){
            WEFT_INTEGER(struct params, size, 64, 1, 256, "hexagons along each side"),
            WEFT_FILE(struct params, topology, "a terrain to use in place of the hexagons"),
            WEFT_INTEGER(struct params, robots, 100, 1, 1e6, "number of robots"),
            WEFT_INTEGER(struct params, accidents, 30, 0, 1e6, "edges that close during the run"),
            WEFT_REAL(struct params, accidents_until, 500, 0, 1e9, "time by which they close"),
            WEFT_FLAG(struct params, log, false, "write every step to log.csv"),
            {0},
        },
    .params_size = sizeof(struct params),
    .tables =
        (const struct weft_table[]){
            {"regions", "region,visits,robots,checksum",
             "each region at the end, and a checksum of its robots, their maps and their routes"},
            {"accidents", "time,from,to", "each edge that was closed"},
            {"log", "time,robot,from,to", "every step, if log is true"},
            {0},
        },
    .measures = measures,
    .state_size = sizeof(struct site),
    .setup = setup,
    .init = init,
    .finish = finish,
};
