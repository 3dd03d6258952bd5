#include "abm/agents/itinerary.h"

#include <inttypes.h>

enum { WAYPOINT = sizeof(struct weft_waypoint) };

static uint32_t count_of(const struct weft_agent *agent, enum luggage_list which)
{
    const struct luggage *luggage = resident_of(agent)->luggage;
    return luggage ? luggage->lists[which].count : 0;
}

static struct weft_waypoint *checked(struct weft_lp *here, const struct weft_agent *agent,
                                     enum luggage_list which, uint32_t index, const char *function)
{
    WEFT_CHECK(here, index < count_of(agent, which),
               "%s got waypoint %" PRIu32 ", but agent %" PRIu64 " has %" PRIu32, function, index,
               agent->id, count_of(agent, which));
    return (struct weft_waypoint *)resident_of(agent)->luggage->lists[which].items + index;
}

/* Field by field, so that no stray bytes of the stack reach the state. */
static void fill(struct weft_waypoint *waypoint, uint32_t region, weft_action *action, double time)
{
    memset(waypoint, 0, sizeof *waypoint);
    waypoint->region = region;
    waypoint->action = action;
    waypoint->time = time;
}

static void insert(struct weft_lp *here, struct weft_agent *agent, uint32_t index, uint32_t region,
                   weft_action *action, const char *function)
{
    check_region(here, region, function);
    if (index != count_of(agent, WAYPOINTS))
        checked(here, agent, WAYPOINTS, index, function);
    struct list *waypoints = &luggage_of(here, resident_of(agent))->lists[WAYPOINTS];
    fill(list_insert(here, waypoints, index, WAYPOINT), region, action, NAN);
}

bool itinerary_take_next(struct resident *resident, struct weft_waypoint *next)
{
    if (count_of(&resident->agent, WAYPOINTS) == 0)
        return false;
    struct list *waypoints = &resident->luggage->lists[WAYPOINTS];
    *next = *(const struct weft_waypoint *)waypoints->items;
    list_remove(waypoints, 0, WAYPOINT);
    return true;
}

void itinerary_note_arrival(struct weft_lp *here, struct resident *resident, weft_action *action)
{
    struct list *past = &resident->luggage->lists[PAST];
    if (resident->luggage->remembers)
        fill(list_insert(here, past, past->count, WAYPOINT), here->id, action, here->now);
}

uint32_t weft_waypoint_count(const struct weft_agent *agent)
{
    check_agent(agent, __func__);
    return count_of(agent, WAYPOINTS);
}

struct weft_waypoint weft_waypoint_get(const struct weft_agent *agent, uint32_t index)
{
    return *checked(check_agent(agent, __func__), agent, WAYPOINTS, index, __func__);
}

void weft_waypoint_append(struct weft_agent *agent, uint32_t region, weft_action *action)
{
    struct weft_lp *here = check_may_change_agent(agent, __func__);
    insert(here, agent, count_of(agent, WAYPOINTS), region, action, __func__);
}

void weft_waypoint_insert(struct weft_agent *agent, uint32_t index, uint32_t region,
                          weft_action *action)
{
    insert(check_may_change_agent(agent, __func__), agent, index, region, action, __func__);
}

void weft_waypoint_set(struct weft_agent *agent, uint32_t index, uint32_t region,
                       weft_action *action)
{
    struct weft_lp *here = check_may_change_agent(agent, __func__);
    check_region(here, region, __func__);
    struct weft_waypoint *waypoint = checked(here, agent, WAYPOINTS, index, __func__);
    UNDO_KEEP(*waypoint);
    fill(waypoint, region, action, NAN);
}

void weft_waypoint_remove(struct weft_agent *agent, uint32_t index)
{
    checked(check_may_change_agent(agent, __func__), agent, WAYPOINTS, index, __func__);
    list_remove(&resident_of(agent)->luggage->lists[WAYPOINTS], index, WAYPOINT);
}

void weft_agent_remember(struct weft_agent *agent)
{
    struct weft_lp *here = check_may_change_agent(agent, __func__);
    struct luggage *luggage = luggage_of(here, resident_of(agent));
    UNDO_SET(luggage->remembers, true);
}

uint32_t weft_past_count(const struct weft_agent *agent)
{
    check_agent(agent, __func__);
    return count_of(agent, PAST);
}

struct weft_waypoint weft_past_get(const struct weft_agent *agent, uint32_t index)
{
    return *checked(check_agent(agent, __func__), agent, PAST, index, __func__);
}
