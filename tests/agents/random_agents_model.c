/* The regions of the random agent model, and the census that balances its books. */
#include "tests/agents/random_agents_model.h"

#include "tests/agents/random_agents_model/books.h"

/* Each adds up to 0 over all LPs. The last two do so once all letters have come. */
enum { AGENTS, VIEWS, SHARES, LETTERS, TOKENS, BALANCES };

double draw_delay(struct weft_lp *here, struct weft_random *random)
{
    const struct params *params = here->params;
    if (weft_uniform(random) < params->instant)
        return 0;
    const double delay = fmin(weft_exponential(random, 1), LONGEST_DELAY);
    return params->grid > 0 ? ceil(delay / params->grid) * params->grid : delay;
}

static void check_roster(struct weft_lp *here)
{
    const struct place *place = here->state;
    uint64_t id_sum = 0;
    int64_t count = 0;
    WEFT_FOR_AGENTS(here, agent) {
        id_sum += agent->id;
        count++;
    }
    EXPECT(here, id_sum == place->id_sum && count == place->residents);
    EXPECT(here, weft_agent_count(here) == count);
    for (uint32_t i = 0; i < KNOWN; i++) {
        const struct weft_agent *found = NULL;
        WEFT_FOR_AGENTS(here, agent)
            found = agent->id == place->known[i].id ? agent : found;
        EXPECT(here, weft_agent_find(here, place->known[i]) == found);
    }
}

/* Those here at the start are marked with one number, and get the next at their turn. */
static void take_turns(struct weft_lp *here)
{
    struct place *place = here->state;
    const uint64_t turn = (++place->turn * MOST_LPS + here->id) * 2;
    WEFT_FOR_AGENTS(here, agent)
        ((struct being *)weft_agent_data(agent))->turn = turn;
    WEFT_FOR_AGENTS(here, agent) {
        EXPECT(here, ((struct being *)weft_agent_data(agent))->turn++ == turn);
        if (one_in(here->random, 2))
            act(here, one_in(here->random, 2) ? agent : weft_random_agent(here, here->random));
    }
    WEFT_FOR_AGENTS(here, agent)
        EXPECT(here, ((struct being *)weft_agent_data(agent))->turn != turn);
}

static void look_around(struct weft_lp *here)
{
    const struct params *params = here->params;
    const struct weft_topology *topology = weft_topology_of(here);
    struct place *place = here->state;
    uint64_t seen = 0;
    WEFT_FOR_NEIGHBOURS(here, const uint64_t *news) {
        const uint64_t bit = UINT64_C(1) << weft_neighbour_region(here, news);
        EXPECT(here, !(seen & bit));
        seen |= bit;
        fold(&place->hash, news[0]);
    }
    for (uint32_t id = 0; id < params->regions; id++) {
        const bool is_near = params->sees[here->id] >> id & 1;
        const bool is_open =
            is_near && (params->radius == 1 ? weft_topology_cost(topology, here->id, id) < INFINITY
                                            : !weft_topology_is_blocked(topology, id));
        EXPECT(here, (seen >> id & 1) == is_open);
        EXPECT(here, (weft_neighbour_data(here, id) != NULL) == is_near);
    }
    const enum weft_direction way = weft_index(here->random, WEFT_DIRECTIONS);
    const uint32_t there =
        here->id < params->regions ? weft_topology_toward(topology, here->id, way) : WEFT_NOWHERE;
    EXPECT(here, weft_neighbour_region(here, weft_neighbour_toward(here, way)) == there);
    if (one_in(here->random, 3))
        place->news[weft_index(here->random, params->published)] = place->hash;
}

static void change_topology(struct weft_lp *here)
{
    struct weft_topology *topology = weft_topology_of(here);
    const uint32_t from = weft_index(here->random, weft_topology_regions(topology));
    uint32_t to = 0;
    const bool has_edge = weft_topology_within(here, topology, from, 1, &to, 1) > 0;
    const double value = weft_index(here->random, 4);
    if (!has_edge || one_in(here->random, 3))
        weft_topology_set_blocked(here, topology, from, one_in(here->random, 2));
    else if (one_in(here->random, 3))
        weft_topology_set_weight(here, topology, from, to, value);
    else
        weft_topology_set_cost(here, topology, from, to, value > 0 ? value : INFINITY);
}

static void pay_shared(struct weft_lp *here)
{
    struct place *place = here->state;
    WEFT_FOR_SHARED(here, agent) {
        struct being *being = weft_agent_data(agent);
        EXPECT(here, being->id == agent->id && being->size == agent->size);
        EXPECT(here, being->holders >> here->id & 1);
        const int64_t tokens = weft_integer(&agent->random, 1, 1000);
        being->tokens += tokens;
        place->tokens -= tokens;
        fold(&place->hash, being->hash);
    }
}

static void tick(struct weft_lp *here, const void *args)
{
    const struct params *params = here->params;
    struct place *place = here->state;
    EXPECT(here, *(const double *)args == here->now);
    pay_shared(here);
    take_turns(here);
    check_roster(here);
    pay_shared(here);
    if (params->published)
        look_around(here);
    if (weft_uniform(here->random) < params->changes)
        change_topology(here);
    if (one_in(here->random, 4))
        WEFT_ROW(here, 0, here->now, here->id, place->hash);
    if (weft_agent_count(here) == 0 && one_in(here->random, 4))
        christen(here, weft_agent_add(here, sizeof(struct being)), 0);

    const double delay = draw_delay(here, here->random);
    const uint32_t next = one_in(here->random, 4) ? weft_index(here->random, here->lps) : here->id;
    if (!is_quiet(here))
        weft_region_update(here, next, delay, tick, &(double){here->now + delay}, sizeof delay);
}

/* The event from weft_send keeps the run going until the books must balance. */
static void init(struct weft_lp *here)
{
    const struct params *params = here->params;
    ((struct place *)here->state)->news[0] = here->id;
    weft_region_update(here, here->id, 0, tick, &here->now, sizeof here->now);
    weft_send(here, here->id, params->quiet + LONGEST_DELAY + 1, 0, NULL, 0);
}

static void handle(struct weft_lp *here, const struct weft_event *event)
{
    EXPECT(here, event->sender == here->id);
    check_roster(here);
}

static void start(struct weft_lp *here, struct weft_agent *agent, uint32_t number)
{
    christen(here, agent, number);
    act(here, agent);
}

/* Small enough to add up exactly. */
static double digest(uint64_t pair, const uint64_t *words, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        fold(&pair, words[i]);
    return (double)(pair >> 32);
}

static void count_views(struct weft_lp *here)
{
    const struct params *params = here->params;
    for (uint32_t id = 0; params->published && id < params->regions; id++) {
        const uint64_t *view = weft_neighbour_data(here, id);
        if (view)
            weft_tally(here, VIEWS, digest(here->id * MOST_LPS + id, view, params->published));
        if (params->sees[id] >> here->id & 1)
            weft_tally(here, VIEWS,
                       -digest(id * MOST_LPS + here->id, here->state, params->published));
    }
}

static void count(struct weft_lp *here)
{
    const struct place *place = here->state;
    check_roster(here);
    count_views(here);
    weft_tally(here, AGENTS, (double)(place->born - place->residents));
    weft_tally(here, LETTERS, (double)place->letters);
    weft_tally(here, TOKENS, (double)place->tokens);
    WEFT_FOR_AGENTS(here, agent) {
        const struct being *being = weft_agent_data(agent);
        check_being(here, agent);
        weft_tally(here, TOKENS, (double)being->tokens);
        for (uint32_t holder = 0; holder < here->lps; holder++)
            if (being->holders >> holder & 1)
                weft_tally(here, SHARES, digest(holder, &agent->id, 1));
    }
    WEFT_FOR_SHARED(here, agent)
        weft_tally(here, SHARES, -digest(here->id, &agent->id, 1));
}

static void report(struct weft_lp *here, const double *totals)
{
    const struct params *params = here->params;
    EXPECT(here, totals[AGENTS] == 0);
    EXPECT(here, totals[VIEWS] == 0);
    EXPECT(here, totals[SHARES] == 0 || here->now == 0); /* grants from `init` are yet to come */
    if (here->now > params->quiet + LONGEST_DELAY)
        EXPECT(here, totals[LETTERS] == 0 && totals[TOKENS] == 0);
}

static void finish(struct weft_lp *here)
{
    uint64_t hash = ((const struct place *)here->state)->hash;
    WEFT_FOR_AGENTS(here, agent)
        fold(&hash, ((const struct being *)weft_agent_data(agent))->hash + agent->random.a);
    WEFT_ROW(here, 0, here->now, here->id, hash);
}

static struct weft_topology *make_topology(struct weft_setup *setup, const struct params *params)
{
    const uint32_t side = params->side;
    const uint32_t regions = side * side;
    if (params->shape != WEFT_GRAPH)
        return weft_topology_new(
            setup, params->shape <= WEFT_HEXAGONS
                       ? &(struct weft_shape){params->shape, side, side, side % 2 == 0, 0}
                       : &(struct weft_shape){.kind = params->shape, .regions = regions});
    struct weft_edge edges[2 * MOST_LPS];
    struct weft_random random = weft_random_stream(setup->seed, 0);
    for (uint32_t i = 0; i < 2 * regions; i++)
        edges[i] = (struct weft_edge){i / 2, weft_index(&random, regions), 1, 1, i % 3 == 0};
    return weft_topology_of_edges(setup, regions, edges, (size_t)2 * regions);
}

static uint64_t brute_force_sight(const struct weft_topology *topology, uint32_t centre,
                                  uint32_t radius)
{
    const uint32_t regions = weft_topology_regions(topology);
    uint64_t reached = UINT64_C(1) << centre;
    while (radius--) {
        const uint64_t before = reached;
        for (uint32_t pair = 0; pair < regions * regions; pair++)
            if (before >> pair / regions & 1 &&
                weft_topology_cost(topology, pair / regions, pair % regions) < INFINITY)
                reached |= UINT64_C(1) << pair % regions;
    }
    return reached & ~(UINT64_C(1) << centre);
}

static void setup(struct weft_setup *setup)
{
    struct params *params = setup->params;
    struct weft_topology *topology = make_topology(setup, params);
    params->regions = weft_topology_regions(topology);
    for (uint32_t id = 0; id < params->regions; id++)
        params->sees[id] = brute_force_sight(topology, id, params->radius);
    weft_setup_regions(setup, &(struct weft_regions){
                                  .topology = topology,
                                  .other_lps = 2,
                                  .published = params->published * sizeof(uint64_t),
                                  .radius = params->radius,
                                  .agents = params->crowd * params->regions,
                                  .agent_size = sizeof(struct being),
                                  .start = start,
                                  .leave = on_leaving,
                                  .arrive = on_arriving,
                                  .undelivered = on_undelivered,
                              });
    weft_setup_census(setup, &(struct weft_census){LONGEST_DELAY + 1, BALANCES, count, report});
}

static void setup_sharing(struct weft_setup *shape)
{
    struct params *params = shape->params;
    params->sharing = true;
    setup(shape);
    for (uint32_t id = params->groups; id < shape->lps; id++)
        weft_setup_group(shape, id, id - params->groups);
}

static const struct weft_param PARAMS[] = {
    WEFT_INTEGER(struct params, shape, 0, 0, WEFT_GRAPH, "kind of topology"),
    WEFT_INTEGER(struct params, side, 4, 1, 7, "its square is the number of regions"),
    WEFT_INTEGER(struct params, radius, 1, 1, 9, "of sight"),
    WEFT_INTEGER(struct params, crowd, 3, 0, 1000, "agents in a region, roughly"),
    WEFT_INTEGER(struct params, extra, 0, 0, 1e6, "most bytes that follow an agent"),
    WEFT_INTEGER(struct params, published, 1, 0, 32, "words that neighbours see"),
    WEFT_INTEGER(struct params, groups, 1, 1, MOST_LPS, "of LPs that share, dealt in turn"),
    WEFT_REAL(struct params, instant, 0, 0, 0.5, "share of zero delays"),
    WEFT_REAL(struct params, grid, 0, 0, 1, "delays are multiples of it"),
    WEFT_REAL(struct params, changes, 0, 0, 1, "chance that a tick changes the topology"),
    WEFT_REAL(struct params, quiet, 10, 0, 1e6, "time from which nothing is planned"),
    {0},
};

static const struct weft_table TABLES[] = {{"trace", "time,lp,hash", "some ticks"}, {0}};

#define COMMON_FIELDS                                                         \
    .params = PARAMS, .params_size = sizeof(struct params), .tables = TABLES, \
    .state_size = sizeof(struct place), .init = init, .handle = handle, .finish = finish

WEFT_MODEL(random_agents_model) = {.name = "random_agents", .setup = setup, COMMON_FIELDS};

WEFT_MODEL(random_sharers_model) = {
    .name = "random_sharers", .shares = true, .setup = setup_sharing, COMMON_FIELDS};
