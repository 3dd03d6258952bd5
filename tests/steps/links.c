/* Links and weft_find against a matrix, as turtles and links come and go in every kind of ask. */
#include "tests/steps/stage.h"

TestSuite(steps_links, .init = enter_scratch);

enum { MOST = 400 };
enum deed { REST, DIE, CONNECT, HATCH };
enum manner { BY_OBSERVER, IN_DRAFTS, ANYWHERE, NEAR, MANNERS };

/* These are indexed by a turtle's name. The observer writes them. */
static uint64_t ids[MOST];
static bool lives[MOST];
static uint8_t made_in[2][MOST][MOST]; /* the tick of each link plus 1; a road is there twice */
static struct plan {
    enum deed deed;
    int32_t breed;
    uint32_t other; /* to connect to, or the child */
} plans[MOST];
static uint32_t names, population;

static uint8_t *entry_of(const struct weft_link *link, bool is_reversed)
{
    const struct ant *from = weft_find(link->from), *to = weft_find(link->to);
    return is_reversed ? &made_in[link->breed][to->name][from->name]
                       : &made_in[link->breed][from->name][to->name];
}

static void carry_out(struct weft_lp *world, void *self)
{
    const struct plan plan = plans[((const struct ant *)self)->name];
    if (plan.deed == DIE)
        weft_die(self);
    if (plan.deed != CONNECT && plan.deed != HATCH)
        return;
    struct ant *other =
        plan.deed == HATCH ? weft_hatch(plan.breed, self) : weft_find(ids[plan.other]);
    if (plan.deed == HATCH)
        other->name = plan.other;
    struct road *road = other ? weft_connect(plan.breed, self, &other->turtle) : NULL;
    if (road) {
        MUST(world, road->value == 0);
        road->value = (uint64_t)world->now + 1;
    }
}

static void make_plans(struct weft_lp *world, enum manner manner)
{
    const uint32_t known = names;
    for (uint32_t name = 0; name < known; name++) {
        const uint32_t lot = weft_index(world->random, 12);
        struct plan plan = {lot == 0   ? DIE
                            : lot == 1 ? HATCH
                                       : CONNECT,
                            (int32_t)weft_index(world->random, 2),
                            weft_index(world->random, 2) ? (name ^ 1) % known
                                                         : weft_index(world->random, known)};
        if (!lives[name] || (plan.deed != DIE && manner == NEAR) || plan.other == name ||
            names == MOST)
            plan.deed = REST;
        if (plan.deed == HATCH)
            plan.other = names++;
        plans[name] = plan;
    }
}

static void follow_plans(struct weft_lp *world, uint32_t known)
{
    for (uint32_t name = 0; name < known; name++) {
        const struct plan plan = plans[name];
        lives[name] &= plan.deed != DIE;
        lives[plan.other] |= plan.deed == HATCH;
        if (plan.deed < CONNECT || made_in[plan.breed][name][plan.other])
            continue;
        made_in[plan.breed][name][plan.other] = (uint8_t)(world->now + 1);
        if (plan.breed == ROADS)
            made_in[ROADS][plan.other][name] = (uint8_t)(world->now + 1);
    }
    WEFT_FOR(weft_turtles(WEFT_ALL), const struct ant *ant)
        ids[ant->name] = ant->turtle.id;
}

static uint32_t links_between(uint64_t name, uint64_t other, int32_t breed, enum weft_way way)
{
    uint32_t count = breed != ARROWS && made_in[ROADS][name][other];
    count += breed != ROADS && way & WEFT_OUT && made_in[ARROWS][name][other];
    count += breed != ROADS && way & WEFT_IN && made_in[ARROWS][other][name];
    return lives[other] ? count : 0;
}

static void check_turtle(struct weft_lp *world, void *self)
{
    const uint64_t name = ((const struct ant *)self)->name;
    const int32_t breed = (int32_t)weft_integer(world->random, WEFT_ALL, ARROWS);
    const enum weft_way way = (enum weft_way)weft_integer(world->random, WEFT_OUT, WEFT_BOTH);
    uint64_t links = 0, others = 0, bees = 0, order = 0;
    for (uint64_t other = 0; other < names; other++) {
        const uint32_t count = links_between(name, other, breed, way);
        links += count * mixed(other, 0);
        others += count ? mixed(other, 0) : 0;
    }
    WEFT_FOR(weft_my_links(weft_links(breed), self, way), const struct weft_link *link)
        links -= mixed(((const struct ant *)weft_other_end(link, self))->name, 0);
    WEFT_FOR(weft_linked(weft_turtles(WEFT_ALL), self, breed, way), const struct ant *other) {
        others -= mixed(other->name, 0);
        bees += other->turtle.breed == BEES;
        order = mixed(order, other->name);
    }
    MUST(world, links == 0 && others == 0);
    MUST(world, weft_count(weft_linked(weft_turtles(BEES), self, breed, way)) == bees);
    LOG(world, order);
}

static void check_graph(struct weft_lp *world)
{
    uint64_t ends = 0, turtles = 0;
    for (uint32_t name = 0; name < names; name++) {
        struct ant *ant = weft_find(ids[name]);
        MUST(world, lives[name] ? ant && ant->name == name : !ant);
        for (uint32_t other = 0; ant && other < names; other++)
            ends += links_between(name, other, WEFT_ALL, WEFT_BOTH);
        if (ant && name % 3 == 0)
            check_turtle(world, ant);
        turtles += lives[name];
    }
    MUST(world, weft_count(weft_turtles(WEFT_ALL)) == turtles);
    MUST(world, 2 * weft_count(weft_links(WEFT_ALL)) == ends);
    WEFT_FOR(weft_links(WEFT_ALL), const struct road *road) {
        MUST(world, road->link.breed == ARROWS || road->link.from < road->link.to);
        MUST(world, road->value == *entry_of(&road->link, false));
    }
}

static bool is_doomed(struct weft_lp *world, const void *agent)
{
    const struct weft_link *link = agent;
    return mixed(link->from + link->to, (uint64_t)world->now) % 8 == 0;
}

static void disconnect(struct weft_lp *world, void *self)
{
    (void)world;
    weft_disconnect(self);
}

static void cut_links(struct weft_lp *world, enum manner manner)
{
    const struct weft_set doomed = weft_with(weft_links(WEFT_ALL), is_doomed);
    WEFT_FOR(doomed, struct weft_link * link) {
        *entry_of(link, false) = *entry_of(link, link->breed == ROADS) = 0;
        if (manner == BY_OBSERVER || manner == NEAR)
            weft_disconnect(link);
    }
    if (manner == IN_DRAFTS)
        weft_ask(doomed, disconnect);
    if (manner == ANYWHERE)
        weft_ask_atomic(doomed, WEFT_ANYWHERE, disconnect);
    MUST(world, weft_count(doomed) == 0);
}

static void wander(struct weft_lp *world, void *self)
{
    check_turtle(world, self);
    weft_forward(self, 5);
}

static void step(struct weft_lp *world)
{
    const enum manner manner = (enum manner)((int)world->now % MANNERS);
    const uint32_t known = names;
    make_plans(world, manner);
    if (manner == BY_OBSERVER) {
        WEFT_FOR(weft_turtles(WEFT_ALL), void *turtle)
            carry_out(world, turtle);
    } else if (manner == IN_DRAFTS) {
        weft_ask(weft_turtles(WEFT_ALL), carry_out);
    } else {
        weft_ask_atomic(weft_turtles(WEFT_ALL), manner == NEAR ? 1 : WEFT_ANYWHERE, carry_out);
    }
    follow_plans(world, known);
    check_graph(world);
    cut_links(world, weft_index(world->random, MANNERS));
    check_graph(world);
    weft_ask(weft_turtles(WEFT_ALL), wander);
}

static void init(struct weft_lp *world)
{
    (void)world;
    memset(made_in, 0, sizeof made_in);
    memset(lives, 0, sizeof lives);
    weft_create(ANTS, population, NULL);
    names = 0;
    WEFT_FOR(weft_turtles(ANTS), struct ant * ant) {
        ids[names] = ant->turtle.id;
        lives[names] = true;
        ant->name = names++;
    }
}

static struct stage graph(uint32_t turtles, uint32_t ticks)
{
    population = turtles;
    return (struct stage){{9, 20, 1, WEFT_TORUS, .link_breeds = LINK_BREEDS, .step = step},
                          .init = init,
                          .ticks = ticks};
}

Test(steps_links, equal_a_matrix)
{
    for (uint64_t seed = 1; seed <= 40 / SLOWDOWN; seed++)
        play_once(graph(2 + (uint32_t)seed, 30), seed);
}

Test(steps_links, are_the_same_on_any_threads)
{
    play(graph(SLOWDOWN > 1 ? 100 : 300, 6), 1);
}

static void attach(struct weft_lp *world, void *self)
{
    const struct weft_turtle *hub = weft_find(1);
    MUST(world, weft_other_end(weft_connect(ARROWS, self, hub), self) == hub);
    weft_disconnect(weft_connect(ROADS, self, hub));
    if (((const struct weft_turtle *)self)->id % 2)
        weft_die(self);
}

static void make_star(struct weft_lp *world)
{
    place(BEES, 0, 0, 0);
    weft_create(ANTS, 600, attach);
    struct weft_turtle *hub = weft_find(1), *spoke = weft_find(2);
    MUST(world, weft_count(weft_my_links(weft_links(WEFT_ALL), hub, WEFT_IN)) == 300);
    MUST(world, weft_count(weft_my_links(weft_links(WEFT_ALL), hub, WEFT_OUT)) == 0);
    MUST(world, !weft_connect(ARROWS, spoke, hub) && weft_connect(ARROWS, hub, spoke));
    MUST(world, weft_connect(ROADS, spoke, hub) && !weft_connect(ROADS, hub, spoke));
    MUST(world, !weft_find(0) && !weft_find(3) && !weft_find(UINT64_MAX));

    const struct weft_turtle copy = *hub;
    weft_die(hub);
    MUST(world, weft_count(weft_links(WEFT_ALL)) == 0);
    weft_ask(weft_patches(), name_patch);
    weft_connect(ROADS, &place(BEES, 0, 0, 0)->turtle, weft_find(2));
    MUST(world, weft_count(weft_my_links(weft_links(WEFT_ALL), &copy, WEFT_BOTH)) == 0);
}

Test(steps_links, new_turtles_may_link_and_links_die_with_an_end)
{
    play((struct stage){.space = {9, 20, .link_breeds = LINK_BREEDS, .step = make_star}}, 1);
}
