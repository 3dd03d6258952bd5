/* What the agents of the random model do. */
#include <string.h>

#include "tests/agents/random_agents_model/books.h"

struct parcel {
    uint64_t to, other;
    double due;
    int64_t tokens;
    struct weft_handle from;
};

typedef struct weft_agent *deed(struct weft_lp *here, struct weft_agent *agent, struct being *me);

static unsigned char filler(const struct being *me, size_t at)
{
    return (unsigned char)(me->id + at * 7 + 1);
}

static void fill(struct weft_lp *here, struct weft_agent *agent, size_t from)
{
    struct being *me = weft_agent_data(agent);
    unsigned char *bytes = weft_agent_data(agent);
    me->size = agent->size;
    for (size_t at = from; at < agent->size; at++) {
        EXPECT(here, bytes[at] == 0);
        bytes[at] = filler(me, at);
    }
}

static size_t draw_size(struct weft_lp *here, struct weft_agent *agent)
{
    const struct params *params = here->params;
    return sizeof(struct being) + weft_index(&agent->random, params->extra + 1);
}

void christen(struct weft_lp *here, struct weft_agent *agent, uint32_t number)
{
    struct place *place = here->state;
    struct being *me = weft_agent_data(agent);
    EXPECT(here, me->id == 0 && me->tokens == 0 && (uintptr_t)me % 16 == 0);
    *me = (struct being){
        .id = agent->id,
        .hash = number,
        .due = {INFINITY, INFINITY, INFINITY},
        .departure = INFINITY,
        .pinned_until = -1,
        .plan.region = WEFT_NOWHERE,
    };
    fill(here, agent, sizeof *me);
    place->born++;
    place->residents++;
    place->id_sum += agent->id;
}

static bool has_nowhere_to_go(const struct being *me)
{
    return me->plan.region == WEFT_NOWHERE && me->stop_count == 0;
}

void check_being(struct weft_lp *here, struct weft_agent *agent)
{
    const struct being *me = weft_agent_data(agent);
    EXPECT(here, me->id == agent->id && me->size == agent->size);
    for (size_t at = sizeof *me; at < agent->size; at++)
        EXPECT(here, ((const unsigned char *)me)[at] == filler(me, at));
    for (uint32_t i = 0; i < TIMERS; i++)
        EXPECT(here, me->due[i] >= here->now);
    EXPECT(here, me->departure >= here->now || me->may_stay || has_nowhere_to_go(me));
    EXPECT(here, weft_past_count(agent) == me->past_count);
    EXPECT(here, weft_waypoint_count(agent) == me->stop_count);
    for (uint32_t i = 0; i < me->stop_count; i++) {
        const struct weft_waypoint stop = weft_waypoint_get(agent, i);
        EXPECT(here, stop.region == me->stops[i].region && stop.action == me->stops[i].action);
    }
}

static void ring(struct weft_lp *here, struct weft_agent *agent, uint32_t timer)
{
    struct being *me = weft_agent_data(agent);
    EXPECT(here, me->due[timer] == here->now && !me->owes_action);
    me->due[timer] = INFINITY;
    for (uint32_t i = 0; i < TIMERS; i++)
        EXPECT(here, me->due[i] > here->now || me->set_as[i] > me->set_as[timer]);
    act(here, agent);
}

static void ring_0(struct weft_lp *here, struct weft_agent *agent)
{
    ring(here, agent, 0);
}

static void ring_1(struct weft_lp *here, struct weft_agent *agent)
{
    ring(here, agent, 1);
}

static void ring_2(struct weft_lp *here, struct weft_agent *agent)
{
    ring(here, agent, 2);
}

static void land(struct weft_lp *here, struct weft_agent *agent)
{
    struct being *me = weft_agent_data(agent);
    EXPECT(here, me->owes_action && me->left_at == here->now);
    me->owes_action = false;
    act(here, agent);
}

static double delay_or_never(struct weft_lp *here, struct weft_agent *agent)
{
    return one_in(&agent->random, 6) ? INFINITY : draw_delay(here, &agent->random);
}

static struct weft_agent *set_timer(struct weft_lp *here, struct weft_agent *agent,
                                    struct being *me)
{
    static weft_action *const RINGS[TIMERS] = {ring_0, ring_1, ring_2};
    const uint32_t timer = weft_index(&agent->random, TIMERS);
    const double delay = delay_or_never(here, agent);
    weft_agent_after(agent, delay, RINGS[timer]);
    me->due[timer] = here->now + delay;
    me->set_as[timer] = ++me->timers_set;
    return agent;
}

static struct weft_waypoint draw_stop(struct weft_lp *here, struct weft_agent *agent)
{
    const uint32_t near = weft_random_neighbour(here);
    const bool jumps = near == WEFT_NOWHERE || one_in(&agent->random, 3);
    const uint32_t region = jumps ? weft_index(&agent->random, here->lps) : near;
    return (struct weft_waypoint){region, one_in(&agent->random, 3) ? NULL : land, 0};
}

static struct weft_agent *plan_move(struct weft_lp *here, struct weft_agent *agent,
                                    struct being *me)
{
    if (here->now <= me->pinned_until)
        return agent;
    const double delay = delay_or_never(here, agent);
    if (one_in(&agent->random, 2)) {
        weft_agent_depart(agent, delay);
    } else {
        me->plan = draw_stop(here, agent);
        weft_agent_move(agent, me->plan.region, delay, me->plan.action);
    }
    me->departure = here->now + delay;
    me->may_stay = false;
    if (delay == INFINITY)
        me->plan.region = WEFT_NOWHERE;
    return agent;
}

static struct weft_agent *edit_stops(struct weft_lp *here, struct weft_agent *agent,
                                     struct being *me)
{
    const struct weft_waypoint stop = draw_stop(here, agent);
    const uint32_t at = weft_index(&agent->random, me->stop_count + 1);
    struct weft_waypoint *place = me->stops + at;
    if (me->stop_count < STOPS && (at == me->stop_count || one_in(&agent->random, 2))) {
        if (at == me->stop_count && one_in(&agent->random, 2))
            weft_waypoint_append(agent, stop.region, stop.action);
        else
            weft_waypoint_insert(agent, at, stop.region, stop.action);
        memmove(place + 1, place, (me->stop_count++ - at) * sizeof stop);
        *place = stop;
    } else if (at < me->stop_count && one_in(&agent->random, 2)) {
        weft_waypoint_set(agent, at, stop.region, stop.action);
        *place = stop;
    } else if (at < me->stop_count) {
        weft_waypoint_remove(agent, at);
        memmove(place, place + 1, (--me->stop_count - at) * sizeof stop);
    }
    return agent;
}

static struct weft_agent *recall(struct weft_lp *here, struct weft_agent *agent, struct being *me)
{
    const struct params *params = here->params;
    if (one_in(&agent->random, 4)) {
        weft_agent_remember(agent);
        me->remembers = true;
    }
    if (me->past_count)
        fold(&me->hash, weft_past_get(agent, weft_index(&agent->random, me->past_count)).region);
    if (here->id < params->regions)
        fold(&me->hash,
             weft_topology_path(here, weft_topology_of(here), here->id,
                                weft_index(&agent->random, params->regions), me->path, 4));
    fold(&me->hash, me->path[1]);
    return agent;
}

static struct weft_agent *resize(struct weft_lp *here, struct weft_agent *agent, struct being *me)
{
    const size_t old = me->size;
    agent = weft_agent_resize(agent, draw_size(here, agent));
    fill(here, agent, old);
    return agent;
}

static struct weft_agent *breed_or_die(struct weft_lp *here, struct weft_agent *agent,
                                       struct being *me)
{
    struct place *place = here->state;
    const uint32_t crowd = ((const struct params *)here->params)->crowd;
    if (weft_index(&agent->random, 2 * crowd + 2) >= weft_agent_count(here)) {
        struct weft_agent *child = weft_agent_add(here, draw_size(here, agent));
        christen(here, child, 0);
        plan_move(here, child, weft_agent_data(child));
    } else if (here->now > me->pinned_until) {
        weft_agent_remove(agent);
        place->tokens += me->tokens;
        place->born--;
        place->residents--;
        place->id_sum -= agent->id;
        me->holders = 0;
        return NULL;
    }
    return agent;
}

static const struct parcel *open_parcel(struct weft_lp *here, const void *args)
{
    const struct parcel *parcel = args;
    EXPECT(here, parcel->due == here->now);
    ((struct place *)here->state)->letters--;
    return parcel;
}

static void receive(struct weft_lp *here, struct weft_agent *agent, const void *args)
{
    const struct parcel *parcel = open_parcel(here, args);
    struct being *me = weft_agent_data(agent);
    EXPECT(here, parcel->to == agent->id);
    me->tokens += parcel->tokens;
    me->acquaintance = parcel->from;
    act(here, agent);
}

static void meet(struct weft_lp *here, struct weft_agent *a, struct weft_agent *b, const void *args)
{
    EXPECT(here, ((const struct parcel *)args)->other == b->id);
    receive(here, a, args);
}

void on_undelivered(struct weft_lp *here, weft_call *call, const void *args)
{
    EXPECT(here, call == receive);
    ((struct place *)here->state)->tokens += open_parcel(here, args)->tokens;
}

static struct parcel pack(struct weft_lp *here, struct weft_agent *from, uint64_t to, double delay)
{
    const int64_t tokens = weft_integer(&from->random, 1, 1000);
    ((struct being *)weft_agent_data(from))->tokens -= tokens;
    ((struct place *)here->state)->letters++;
    return (struct parcel){to, 0, here->now + delay, tokens, weft_agent_handle(from)};
}

static struct weft_agent *write_letter(struct weft_lp *here, struct weft_agent *agent,
                                       struct being *me)
{
    struct weft_handle *known = ((struct place *)here->state)->known;
    const uint32_t at = weft_index(&agent->random, KNOWN);
    const struct weft_handle to = one_in(&agent->random, 2) ? known[at] : me->acquaintance;
    const double delay = draw_delay(here, &agent->random);
    if (to.id) {
        const struct parcel parcel = pack(here, agent, to.id, delay);
        weft_agent_send(here, to, delay, receive, &parcel, sizeof parcel);
    }
    known[at] = weft_agent_handle(agent);
    return agent;
}

static struct weft_handle pin(struct weft_agent *agent, double until)
{
    struct being *me = weft_agent_data(agent);
    weft_agent_depart(agent, INFINITY);
    me->departure = INFINITY;
    me->plan.region = WEFT_NOWHERE;
    me->pinned_until = fmax(me->pinned_until, until);
    return weft_agent_handle(agent);
}

static struct weft_agent *make_date(struct weft_lp *here, struct weft_agent *agent,
                                    struct being *me)
{
    struct weft_agent *other = weft_random_agent(here, &agent->random);
    if (me->is_leaving || one_in(&agent->random, 2))
        return agent;
    const double delay = draw_delay(here, &agent->random) / 2;
    struct parcel parcel = pack(here, agent, agent->id, delay);
    const struct weft_handle self = pin(agent, parcel.due);
    parcel.other = other->id;
    if (other == agent)
        weft_agent_interact(here, self, here->id, delay, receive, &parcel, sizeof parcel);
    else
        weft_agents_meet(here, self, pin(other, parcel.due), delay, meet, &parcel, sizeof parcel);
    return agent;
}

static struct weft_agent *share(struct weft_lp *here, struct weft_agent *agent, struct being *me)
{
    const struct params *params = here->params;
    const uint32_t first = here->id % params->groups;
    const uint32_t members = (here->lps - first - 1) / params->groups + 1;
    for (uint32_t i = 0; i < 2 && params->sharing; i++) {
        const uint32_t holder = first + params->groups * weft_index(&agent->random, members);
        const bool is_held = me->holders >> holder & 1;
        const bool gives = !one_in(&agent->random, 3);
        EXPECT(here, gives ? weft_agent_share(agent, holder) == !is_held
                           : weft_agent_unshare(agent, holder) == is_held);
        me->holders ^= (uint64_t)(gives != is_held) << holder;
    }
    return agent;
}

/* Returns the agent's address afterwards, or NULL. */
static struct weft_agent *do_deeds(struct weft_lp *here, struct weft_agent *agent, uint32_t count)
{
    static deed *const DEEDS[] = {set_timer,  set_timer,    plan_move,    plan_move,
                                  edit_stops, edit_stops,   recall,       resize,
                                  share,      breed_or_die, write_letter, make_date};
    struct place *place = here->state;
    for (; agent && count && !is_quiet(here); count--) {
        struct being *me = weft_agent_data(agent);
        check_being(here, agent);
        me->may_stay |= me->departure <= here->now && has_nowhere_to_go(me);
        fold(&me->hash, place->hash);
        fold(&place->hash, me->hash + (uint64_t)me->tokens);
        agent = DEEDS[weft_index(&agent->random, sizeof DEEDS / sizeof *DEEDS)](here, agent, me);
    }
    return agent;
}

void act(struct weft_lp *here, struct weft_agent *agent)
{
    do_deeds(here, agent, 1 + weft_index(&agent->random, 2));
}

void on_leaving(struct weft_lp *here, struct weft_agent *agent)
{
    struct place *place = here->state;
    struct being *me = weft_agent_data(agent);
    EXPECT(here, me->departure == here->now && !has_nowhere_to_go(me) && !me->owes_action);
    for (uint32_t i = 0; i < TIMERS; i++)
        EXPECT(here, me->due[i] > here->now);
    me->journey = me->plan.region == WEFT_NOWHERE ? me->stops[0] : me->plan;
    if (me->plan.region == WEFT_NOWHERE)
        memmove(me->stops, me->stops + 1, --me->stop_count * sizeof *me->stops);
    me->plan.region = WEFT_NOWHERE;
    me->departure = INFINITY;
    me->left_at = here->now;
    me->is_leaving = true;
    agent = do_deeds(here, agent, one_in(&agent->random, 3));
    if (!agent)
        return;
    ((struct being *)weft_agent_data(agent))->holders = 0;
    place->residents--;
    place->id_sum -= agent->id;
}

void on_arriving(struct weft_lp *here, struct weft_agent *agent)
{
    struct place *place = here->state;
    struct being *me = weft_agent_data(agent);
    EXPECT(here, me->is_leaving && me->journey.region == here->id && me->left_at == here->now);
    me->is_leaving = false;
    me->owes_action = me->journey.action != NULL;
    place->residents++;
    place->id_sum += agent->id;
    place->news[0] += one_in(&agent->random, 4);
    if (me->remembers) {
        const struct weft_waypoint last = weft_past_get(agent, me->past_count++);
        EXPECT(here, last.region == here->id && last.time == here->now &&
                         last.action == me->journey.action);
    }
    do_deeds(here, agent, one_in(&agent->random, 3));
}
