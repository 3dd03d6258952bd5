/* A model that the seed makes up, in which any kind of ask may follow any other. The variable
 * WEFT_STEP_SEEDS asks for more seeds. */
#include <stdlib.h>

#include "engine/kernel/awake.h"
#include "tests/steps/mixture.h"

TestSuite(steps_mixture, .init = enter_scratch);

enum { MOST_TURTLES = 900, MOST_LINKS = 1500 };

/* What the observer allows in the current ask. */
static struct rules {
    enum weft_set_kind_ kind;
    bool is_atomic, may_hatch, may_link;
    uint32_t reach;
} rules;

static bool chance(struct weft_lp *world, uint32_t one_in)
{
    return weft_index(world->random, one_in) == 0;
}

static bool is_lucky(struct weft_lp *world, const void *agent)
{
    (void)agent;
    return !chance(world, 3);
}

static double noise(struct weft_lp *world, const void *agent)
{
    (void)agent;
    return chance(world, 2) ? 1 : weft_normal(world->random, 0, 1e9);
}

static int32_t any_breed(struct weft_lp *world)
{
    return (int32_t)weft_integer(world->random, WEFT_ALL, 1);
}

static struct weft_set sifted(struct weft_lp *world, struct weft_set set)
{
    set = chance(world, 3) ? weft_with(set, is_lucky) : set;
    set = chance(world, 4) ? weft_n_of(set, weft_index(world->random, 300)) : set;
    return chance(world, 6) ? weft_with(set, is_lucky) : set;
}

static struct weft_set around(struct weft_lp *world, struct weft_set set, const void *centre)
{
    const uint32_t steps = rules.reach == WEFT_ANYWHERE ? 2 : rules.reach;
    const uint32_t lot = weft_index(world->random, 4);
    set = lot == 0   ? weft_here(set, centre)
          : lot == 1 ? weft_neighbours(set, centre, steps)
          : lot == 2 ? weft_neighbours4(set, centre, steps)
                     : weft_in_radius(set, centre, steps * weft_uniform(world->random));
    return sifted(world, set);
}

static uint64_t look(struct weft_lp *world, const void *self)
{
    const struct weft_set turtles = around(world, weft_turtles(any_breed(world)), self);
    uint64_t hash = 0;
    if (chance(world, 4))
        return bits_of(weft_of(turtles, noise).sum);
    WEFT_FOR_NEAR(turtles, const struct ant *ant, away)
        hash = mixed_with(hash + ant->value, away);
    WEFT_FOR(around(world, weft_patches(), self), const struct patch *patch)
        hash = mixed(hash, patch->value + bits_of(patch->level));
    return hash;
}

static void use_links(struct weft_lp *world, struct ant *ant)
{
    const struct weft_set mine = weft_my_links(weft_links(any_breed(world)), ant, WEFT_BOTH);
    WEFT_FOR(sifted(world, mine), struct road * road) {
        const struct ant *other = weft_other_end(&road->link, &ant->turtle);
        ant->value = mixed(ant->value, road->value + other->value);
        if (rules.is_atomic && chance(world, 9))
            weft_disconnect(&road->link);
    }
    const struct weft_turtle *other = weft_one_of(weft_turtles(any_breed(world)));
    if (rules.may_link && other && other->id != ant->turtle.id) {
        struct road *road =
            weft_connect((int32_t)weft_index(world->random, 2), &ant->turtle, other);
        if (road)
            road->value = ant->value;
    }
}

/* The turtle is the agent itself, its child, or in an atomic ask one nearby. */
static void handle_turtle(struct weft_lp *world, struct ant *ant, const void *goal)
{
    ant->value = mixed(ant->value, weft_random_bits(world->random));
    if (stage.space.link_breeds && rules.reach == WEFT_ANYWHERE && chance(world, 2))
        use_links(world, ant);
    if (chance(world, 10))
        weft_die(&ant->turtle);
    weft_turn(&ant->turtle, 100 * weft_uniform(world->random));
    if (rules.reach == WEFT_ANYWHERE && chance(world, 2))
        weft_forward(&ant->turtle, weft_exponential(world->random, 4));
    else if (goal && chance(world, 2))
        weft_move_onto(&ant->turtle, goal);
}

static void act(struct weft_lp *world, void *self)
{
    const uint64_t seen = look(world, self);
    struct patch *goal = weft_one_of(around(world, weft_patches(), self));
    if (chance(world, 20))
        LOG(world, seen);
    if (rules.is_atomic) {
        struct ant *other = weft_one_of(around(world, weft_turtles(WEFT_ALL), self));
        if (other) {
            MUST(world, !stage.space.finds || weft_find(other->turtle.id) == other);
            handle_turtle(world, other, goal);
        }
        if (goal)
            goal->level += (double)(seen % 1000) / 7;
    }
    if (rules.may_hatch && chance(world, 3))
        handle_turtle(world, weft_hatch((int32_t)weft_index(world->random, 2), self), goal);
    if (rules.kind == WEFT_PATCHES_) {
        ((struct patch *)self)->value += seen;
    } else {
        ((struct ant *)self)->value += seen;
        handle_turtle(world, self, goal);
    }
}

static void act_as_link(struct weft_lp *world, void *self)
{
    struct road *road = self;
    struct ant *end = weft_find(chance(world, 2) ? road->link.from : road->link.to);
    road->value = mixed(road->value, end->value);
    if (rules.is_atomic && chance(world, 4))
        handle_turtle(world, end, NULL);
    if (chance(world, 8))
        weft_disconnect(self);
}

static void draw_rules(struct weft_lp *world, enum weft_set_kind_ kind, bool is_atomic)
{
    const bool is_near = is_atomic && kind != WEFT_LINKS_ && !chance(world, 4);
    rules = (struct rules){kind, is_atomic, weft_count(weft_turtles(WEFT_ALL)) < MOST_TURTLES,
                           weft_count(weft_links(WEFT_ALL)) < MOST_LINKS,
                           is_near ? weft_index(world->random, 4) : WEFT_ANYWHERE};
}

static void ask_at_random(struct weft_lp *world)
{
    const enum weft_set_kind_ kind = chance(world, 2)   ? WEFT_TURTLES_
                                     : chance(world, 2) ? WEFT_PATCHES_
                                                        : WEFT_LINKS_;
    const int32_t breed =
        kind == WEFT_LINKS_ && !stage.space.link_breeds ? WEFT_ALL : any_breed(world);
    const void *centre = weft_one_of(weft_turtles(WEFT_ALL));
    draw_rules(world, kind, chance(world, 2));
    struct weft_set set = kind == WEFT_TURTLES_   ? weft_turtles(breed)
                          : kind == WEFT_PATCHES_ ? weft_patches()
                                                  : weft_links(breed);
    set = centre && kind != WEFT_LINKS_ && chance(world, 5) ? around(world, set, centre)
                                                            : sifted(world, set);
    if (chance(world, 3))
        LOG(world, weft_of(set, noise).sum);
    if (rules.is_atomic)
        weft_ask_atomic(set, rules.reach, kind == WEFT_LINKS_ ? act_as_link : act);
    else
        weft_ask(set, kind == WEFT_LINKS_ ? act_as_link : act);
}

static void meddle(struct weft_lp *world)
{
    draw_rules(world, WEFT_TURTLES_, true);
    rules.reach = WEFT_ANYWHERE;
    WEFT_FOR(weft_n_of(weft_turtles(WEFT_ALL), 10), void *turtle)
        act(world, turtle);
}

static void check_and_log(struct weft_lp *world)
{
    uint64_t hash = 0, turtles = 0, links = 0, ends = 0, found = 0;
    WEFT_FOR(weft_turtles(WEFT_ALL), const struct ant *ant) {
        MUST(world, !stage.space.finds || weft_find(ant->turtle.id) == ant);
        hash = mixed_with(mixed(hash, ant->turtle.id) + ant->value, weft_position(ant));
        if (stage.space.link_breeds)
            ends += weft_count(weft_my_links(weft_links(WEFT_ALL), ant, WEFT_BOTH));
        turtles++;
    }
    WEFT_FOR(weft_links(WEFT_ALL), const struct road *road) {
        MUST(world, weft_find(road->link.from) && weft_find(road->link.to));
        hash = mixed(hash + road->value, mixed(road->link.from, road->link.to));
        links++;
    }
    WEFT_FOR(weft_patches(), const struct patch *patch) {
        hash = mixed(hash + patch->value, bits_of(patch->level));
        found += weft_count(weft_here(weft_turtles(WEFT_ALL), patch));
    }
    MUST(world, turtles == weft_count(weft_turtles(WEFT_ALL)) && found == turtles);
    MUST(world, links == weft_count(weft_links(WEFT_ALL)) && ends == 2 * links);
    LOG(world, hash);
}

static void step(struct weft_lp *world)
{
    for (int i = 0; i < 4; i++) {
        const uint32_t lot = world->now == 0 && i == 0 ? 0 : weft_index(world->random, 9);
        const uint32_t room = spot_count() < 30 ? 20 : 400;
        draw_rules(world, WEFT_TURTLES_, false);
        if (lot == 0)
            weft_create((int32_t)weft_index(world->random, 2), weft_index(world->random, room),
                        act);
        else if (lot == 1)
            weft_diffuse(WEFT_FIELD(struct patch, level), weft_uniform(world->random), 0.9);
        else if (lot <= 3)
            meddle(world);
        else
            ask_at_random(world);
    }
    check_and_log(world);
}

static void cross(struct weft_lp *world, void *turtle, const struct weft_partition *partition)
{
    struct ant *ant = turtle;
    uint64_t *hash = partition->data;
    ant->value = *hash = mixed(*hash + ant->value, weft_random_bits(world->random));
}

struct stage random_stage(uint64_t seed)
{
    struct weft_random random = weft_random_stream(seed, 0);
    struct stage drawn = {draw_space(&random, seed % 8 ? 600 : 2500), .ticks = 3};
    drawn.space.step = step;
    drawn.space.finds = weft_index(&random, 3);
    drawn.space.link_breeds = drawn.space.finds && weft_index(&random, 4) ? LINK_BREEDS : NULL;
    drawn.space.leave = weft_index(&random, 3) ? NULL : cross;
    drawn.space.arrive = weft_index(&random, 3) ? NULL : cross;
    drawn.space.partition_size = sizeof(uint64_t);
    return drawn;
}

Test(steps_mixture, any_model_has_one_result)
{
    const char *asked = getenv("WEFT_STEP_SEEDS");
    const uint64_t seeds = asked ? strtoull(asked, NULL, 10) : 3 + 30 / SLOWDOWN;
    for (uint64_t seed = 1; seed <= seeds; seed++)
        play(random_stage(seed), seed);
}

/* The pace follows the clock, and leaves a shaken run alone. So the test takes its place. */
static void step_and_park(struct weft_lp *observer)
{
    static const uint32_t AWAKE[] = {2, 4, 1, 3};
    step(observer);
    world_note_awake(((struct worker *)observer)->world, AWAKE[(size_t)observer->now % 4]);
}

Test(steps_mixture, threads_may_be_parked_and_woken_between_steps)
{
    for (uint64_t seed = 1; seed <= 2 + 6 / SLOWDOWN; seed++) {
        struct stage drawn = random_stage(seed);
        drawn.ticks = 6;
        const struct result oracle = play_once(drawn, seed);
        drawn.space.step = step_and_park;
        const char *settings = text_of("--seed=%u --threads=4 --shake", (unsigned)seed);
        assert_same_result(oracle, run_model(model_of_stage(drawn), "%s", settings), settings);
    }
}
