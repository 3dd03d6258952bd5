#include "abm/agents/agenda.h"

#include "abm/agents/prefetch.h"
#include "abm/agents/travel.h"

static double next_due(const struct resident *resident)
{
    return resident->first.time < resident->departure ? resident->first.time : resident->departure;
}

/* The wake-ups that wait at one time are of this generation or the next, so one bit tells a stale
 * one from the one that a zero delay asked for. */
static bool is_odd(const struct event *event)
{
    return event_depth(event) & 1;
}

HOT_INLINE void send_wake(struct weft_lp *here, struct resident *resident)
{
    const struct event *event = ((const struct worker *)here)->event;
    const double due = next_due(resident);
    const bool wakes_odd = due == here->now && event && !is_odd(event);
    if (UNLIKELY(resident->intent.wakes_odd != wakes_odd)) {
        UNDO_KEEP(resident->intent);
        resident->intent.wakes_odd = wakes_odd;
    }
    struct wake *wake = post(here, here->id, due, TYPE_WAKE, sizeof *wake);
    if (!wake)
        return;
    const uint32_t slot = resident->agent.slot_;
    *wake = (struct wake){
        .slot = slot,
        .to = due == resident->departure ? resident->intent.to : NO_MOVE,
        .resident = resident,
        .size = resident->agent.size,
        .to_slot = (int32_t)((uintptr_t)&region_of(here)->slots[slot] - (uintptr_t)resident),
    };
}

static void rearm(struct weft_lp *here, struct resident *resident, double was_due)
{
    if (resident != this_scene->acting && next_due(resident) != was_due)
        send_wake(here, resident);
}

void agenda_close(struct weft_lp *here)
{
    struct resident *resident = this_scene->acting;
    this_scene->acting = NULL;
    if (resident && next_due(resident) < INFINITY)
        send_wake(here, resident);
}

static struct list *later_timers(const struct resident *resident)
{
    return resident->ties.has_timers ? &resident->luggage->lists[TIMERS] : NULL;
}

static void drop_first(struct resident *resident)
{
    struct list *later = later_timers(resident);
    UNDO_KEEP(resident->first);
    resident->first = (struct timer){INFINITY, NULL};
    if (later && later->count) {
        resident->first = *(const struct timer *)later->items;
        list_remove(later, 0, sizeof(struct timer));
    }
}

static void withdraw(struct resident *resident, weft_action *action)
{
    struct list *later = later_timers(resident);
    if (resident->first.action == action) {
        drop_first(resident);
        return;
    }
    for (uint32_t i = 0; later && i < later->count; i++)
        if (((const struct timer *)later->items)[i].action == action)
            list_remove(later, i, sizeof(struct timer));
}

static void schedule(struct weft_lp *here, struct resident *resident, struct timer timer)
{
    const bool is_first = timer.time < resident->first.time;
    if (is_first) {
        const struct timer displaced = resident->first;
        UNDO_SET(resident->first, timer);
        if (!displaced.action)
            return;
        timer = displaced;
    }
    struct list *later = &luggage_of(here, resident)->lists[TIMERS];
    UNDO_KEEP(resident->ties);
    resident->ties.has_timers = true;
    uint32_t at = 0;
    while (!is_first && at < later->count &&
           ((const struct timer *)later->items)[at].time <= timer.time)
        at++;
    *(struct timer *)list_insert(here, later, at, sizeof timer) = timer;
}

void weft_agent_after(struct weft_agent *agent, double delay, weft_action *action)
{
    struct weft_lp *here = check_may_change_agent(agent, __func__);
    WEFT_CHECK(here, action, "weft_agent_after got NULL for an action");
    struct resident *resident = resident_of(agent);
    const double time = check_delay(here, delay, __func__);
    const double was_due = next_due(resident);
    withdraw(resident, action);
    if (time < INFINITY)
        schedule(here, resident, (struct timer){time, action});
    rearm(here, resident, was_due);
}

static void set_departure(struct weft_lp *here, struct resident *resident, double time)
{
    const double was_due = next_due(resident);
    UNDO_SET(resident->departure, time);
    if (time == INFINITY) {
        UNDO_KEEP(resident->intent);
        resident->intent.to = NO_MOVE;
    }
    rearm(here, resident, was_due);
}

void weft_agent_move(struct weft_agent *agent, uint32_t to, double delay, weft_action *action)
{
    struct weft_lp *here = check_may_change_agent(agent, __func__);
    struct resident *resident = resident_of(agent);
    to = to == WEFT_NOWHERE ? here->id : to;
    check_region(here, to, __func__);
    UNDO_KEEP(resident->intent);
    resident->intent.to = to & NO_MOVE;
    UNDO_SET(resident->then, action);
    set_departure(here, resident, check_delay(here, delay, __func__));
}

void weft_agent_depart(struct weft_agent *agent, double delay)
{
    struct weft_lp *here = check_may_change_agent(agent, __func__);
    set_departure(here, resident_of(agent), check_delay(here, delay, __func__));
}

/* An action that sends its agent off at once needs no second wake-up for that. */
void agenda_wake(struct weft_lp *here, const struct weft_event *event)
{
    const struct wake *wake = event->data;
    prefetch_wakes((const struct worker *)here);
    struct resident *resident = region_slot(region_of(here), wake->slot);
    if (!resident || next_due(resident) != here->now ||
        resident->intent.wakes_odd != is_odd(((const struct worker *)here)->event))
        return;
    scene_begin_turn(resident);
    if (resident->first.time == here->now) {
        weft_action *action = resident->first.action;
        drop_first(resident);
        action(here, &resident->agent);
        resident = this_scene->acting;
    }
    if (resident && resident->departure == here->now && resident->first.time > here->now)
        travel_depart(here);
}
