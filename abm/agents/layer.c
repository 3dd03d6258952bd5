/* weft_setup_regions, and the callbacks that it puts between the kernel and the model. */
#include "abm/agents/agenda.h"
#include "abm/agents/directory.h"
#include "abm/agents/letters.h"
#include "abm/agents/roster.h"
#include "abm/agents/shares.h"
#include "abm/agents/starters.h"
#include "abm/agents/travel.h"
#include "abm/agents/views.h"
#include "abm/topology/geography.h"
#include "engine/run/setup.h"

/* The family of the agents' random streams, as an offset from the one that the LPs have. */
static const uint64_t AGENT_STREAMS = UINT64_C(0x6167656e74730a01);

static const struct weft_model *model_of(const struct weft_lp *here)
{
    return ((const struct worker *)here)->world->plan.model;
}

HOT_INLINE void end_scene(struct weft_lp *here, struct scene *scene)
{
    if (scene->acting)
        agenda_close(here);
    while (scene->removed) {
        struct resident *resident = scene->removed;
        scene->removed = resident->next;
        roster_free(here, resident);
    }
}

static void init(struct weft_lp *here)
{
    const struct land *land = land_of(here);
    struct scene scene = {0};
    this_scene = &scene;
    if (land->sight)
        views_init(here);
    if (model_of(here)->init)
        model_of(here)->init(here);
    for (uint32_t at = land->first_starter[here->id]; at < land->first_starter[here->id + 1];
         at++) {
        struct weft_agent *agent = weft_agent_add(here, land->regions.agent_size);
        scene.acting = resident_of(agent);
        if (land->regions.start)
            land->regions.start(here, agent, land->starters[at]);
        end_scene(here, &scene);
    }
    end_scene(here, &scene);
    this_scene = NULL;
}

static void pass_to_model(struct weft_lp *here, const struct weft_event *event)
{
    WEFT_CHECK(here, model_of(here)->handle, "the model has no `handle` for events from weft_send");
    model_of(here)->handle(here, event);
}

static void handle(struct weft_lp *here, const struct weft_event *event)
{
    struct scene scene = {0};
    struct scene *outer = this_scene;
    this_scene = &scene;
    switch (event->type) {
    case TYPE_WAKE:
        agenda_wake(here, event);
        break;
    case TYPE_ARRIVAL:
        travel_arrive(here, event);
        break;
    case TYPE_UPDATE:
        letters_update(here, event);
        break;
    case TYPE_LETTER:
    case TYPE_FORWARDED:
        letters_deliver(here, event);
        break;
    case TYPE_MOVED:
        directory_hear(here, event);
        break;
    case TYPE_VIEW:
        views_hear(here, event);
        break;
    case TYPE_GRANT:
        shares_take(here, event);
        break;
    case TYPE_REVOKE:
        shares_give_back(here, event);
        break;
    case TYPE_RETURN:
        shares_retire(here, event);
        break;
    default:
        pass_to_model(here, event);
    }
    end_scene(here, &scene);
    if (event->type <= TYPE_FORWARDED && land_of(here)->sight)
        views_publish(here);
    this_scene = outer;
}

static void translate(struct event *event, const struct translator *translator)
{
    if (event->type == TYPE_ARRIVAL)
        travel_translate(event, translator);
    else if (event->type == TYPE_UPDATE || event->type == TYPE_LETTER ||
             event->type == TYPE_FORWARDED)
        letters_translate(event, translator);
}

static const char *name_own_event(uint32_t type)
{
    switch (type) {
    case TYPE_WAKE:
        return "an agent's timer or departure";
    case TYPE_ARRIVAL:
        return "an arrival";
    case TYPE_UPDATE:
        return "an update";
    case TYPE_LETTER:
    case TYPE_FORWARDED:
        return "a call for an agent";
    default:
        return "news";
    }
}

static const char *fault_of(const struct weft_setup *setup, const struct weft_regions *regions)
{
    if (!regions || !regions->topology)
        return "weft_setup_regions needs a `topology`";
    if (regions->other_lps > WEFT_MAX_LPS - weft_topology_regions(regions->topology))
        return "the regions and `other_lps` together must be at most 1,073,741,824";
    if (regions->published > setup->state_size || regions->published > WEFT_MAX_PAYLOAD / 2)
        return "`published` is more than `state_size`; a region publishes the start of its state";
    return NULL;
}

static struct geography geography_of(const void *land)
{
    return topology_geography(((const struct land *)land)->regions.topology);
}

void weft_setup_regions(struct weft_setup *setup, const struct weft_regions *regions)
{
    const char *fault = fault_of(setup, regions);
    if (fault)
        setup_fail(setup, fault);
    struct land *land = weft_setup_alloc(setup, sizeof *land);
    land->regions = *regions;
    land->regions.radius += regions->radius == 0;
    land->region_count = weft_topology_regions(regions->topology);
    land->family = setup->seed ^ AGENT_STREAMS;
    setup->lps = land->region_count + regions->other_lps;
    while ((setup->lps - 1) >> land->id_shift)
        land->id_shift++;
    starters_place(setup, land);

    const struct layer layer = {
        .data = land,
        .state_size = sizeof(struct region) + (regions->published ? views_plan(setup, land) : 0),
        .name_event = name_own_event,
        .other_lps = regions->other_lps,
        .settle = regions->published ? views_settle : NULL,
        .geography = geography_of,
        .translate = translate,
        .introduce = views_introduce,
    };
    setup_add_layer(setup, &layer, init, handle);
}
