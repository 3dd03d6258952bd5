/* An arrival holds the action, and the block padded to 8. If there is luggage, it follows, and then
 * the items of each of its lists. */
#include "abm/agents/travel.h"

#include "abm/agents/directory.h"
#include "abm/agents/itinerary.h"
#include "abm/agents/roster.h"
#include "engine/bridge/callbacks.h"

static const size_t ITEM_SIZES[LUGGAGE_LISTS] = {
    [TIMERS] = sizeof(struct timer),
    [WAYPOINTS] = sizeof(struct weft_waypoint),
    [PAST] = sizeof(struct weft_waypoint),
};

/* Empty luggage stays behind. */
static size_t luggage_bytes(const struct luggage *luggage)
{
    size_t bytes = 0;
    for (uint32_t i = 0; i < LUGGAGE_LISTS; i++)
        bytes += luggage->lists[i].count * ITEM_SIZES[i];
    return bytes || luggage->remembers ? sizeof *luggage + bytes : 0;
}

static void pack_luggage(char *to, const struct luggage *luggage)
{
    to = mempcpy(to, luggage, sizeof *luggage);
    for (uint32_t i = 0; i < LUGGAGE_LISTS; i++)
        if (luggage->lists[i].count)
            to = mempcpy(to, luggage->lists[i].items, luggage->lists[i].count * ITEM_SIZES[i]);
}

static struct luggage *unpack_luggage(struct weft_lp *here, const char *from)
{
    struct luggage *luggage = memcpy(weft_malloc(here, sizeof *luggage), from, sizeof *luggage);
    from += sizeof *luggage;
    for (uint32_t i = 0; i < LUGGAGE_LISTS; i++) {
        struct list *list = &luggage->lists[i];
        const size_t bytes = list->count * ITEM_SIZES[i];
        list->capacity = list->count;
        list->items = bytes ? memcpy(weft_malloc(here, bytes), from, bytes) : NULL;
        from += bytes;
    }
    return luggage;
}

/* The plan is used up before `leave` is called, so that what it plans is the move after this. */
void travel_depart(struct weft_lp *here)
{
    struct resident *resident = this_scene->acting;
    struct weft_waypoint next = {resident->intent.to, resident->then, 0};
    UNDO_SET(resident->departure, INFINITY);
    UNDO_KEEP(resident->intent);
    resident->intent.to = NO_MOVE;
    if (next.region == NO_MOVE && !itinerary_take_next(resident, &next))
        return;
    weft_action *leave = land_of(here)->regions.leave;
    if (leave) {
        leave(here, &resident->agent);
        resident = this_scene->acting;
        if (!resident)
            return;
    }
    this_scene->acting = NULL;
    roster_strike(here, resident, next.region);

    const size_t block = resident_bytes(resident);
    const size_t luggage = resident->luggage ? luggage_bytes(resident->luggage) : 0;
    char *payload =
        post(here, next.region, here->now, TYPE_ARRIVAL, sizeof next.action + block + luggage);
    if (payload) {
        payload = mempcpy(payload, &next.action, sizeof next.action);
        copy_words(payload, resident, block);
        if (luggage)
            pack_luggage(payload + block, resident->luggage);
    }
    roster_free(here, resident);
}

void travel_arrive(struct weft_lp *here, const struct weft_event *event)
{
    weft_action *const *action = event->data;
    const struct resident *packed = (const void *)(action + 1);
    const size_t block = resident_bytes(packed);
    struct resident *resident = roster_allocate(here, block);
    copy_words(resident, packed, block);
    resident->luggage = NULL;
    if (UNLIKELY(event->size > sizeof *action + block)) {
        resident->luggage = unpack_luggage(here, (const char *)packed + block);
        itinerary_note_arrival(here, resident, *action);
    }
    resident->ties.has_timers = resident->luggage && resident->luggage->lists[TIMERS].count;
    roster_enrol(here, resident);
    if (UNLIKELY(resident->ties.home != NO_HOME))
        directory_enter(here, resident);

    scene_begin_turn(resident);
    weft_action *arrive = land_of(here)->regions.arrive;
    if (arrive)
        arrive(here, &resident->agent);
    if (*action && this_scene->acting)
        (*action)(here, &this_scene->acting->agent);
}

/* A speculative event may have crashed before it had filled the payload, so no count is trusted. */
void travel_translate(struct event *event, const struct translator *translator)
{
    weft_action **action = (weft_action **)(event + 1);
    struct resident *resident = (struct resident *)(action + 1);
    translate_callback(translator, action);
    translate_callback(translator, &resident->first.action);
    translate_callback(translator, &resident->then);
    const size_t block = resident_bytes(resident);
    if (event->size < sizeof *action + block + sizeof(struct luggage))
        return;

    struct luggage *luggage = (struct luggage *)((char *)resident + block);
    char *item = (char *)(luggage + 1);
    const char *end = (const char *)action + event->size;
    for (uint32_t i = 0; i < LUGGAGE_LISTS; i++) {
        const size_t field =
            i == TIMERS ? offsetof(struct timer, action) : offsetof(struct weft_waypoint, action);
        for (uint32_t left = luggage->lists[i].count; left && item + ITEM_SIZES[i] <= end;
             left--, item += ITEM_SIZES[i])
            translate_callback(translator, item + field);
    }
}
