#include "abm/agents/directory.h"

enum { AWAY = UINT32_MAX }; /* for a slot */

static const struct map_entry *look_up(const struct weft_lp *here, uint64_t id)
{
    const struct affairs *affairs = region_of(here)->affairs;
    return affairs ? map_find(&affairs->directory, id) : NULL;
}

static void note(struct weft_lp *here, struct map_entry entry)
{
    struct map *directory = &affairs_of(here)->directory;
    if (entry.region == WEFT_NOWHERE)
        map_remove(directory, entry.key);
    else
        map_put(here, directory, entry);
}

void directory_enter(struct weft_lp *here, const struct resident *resident)
{
    note(here, (struct map_entry){resident->agent.id, here->id, resident->agent.slot_});
}

void directory_leave(struct weft_lp *here, const struct resident *resident, uint32_t to)
{
    struct map_entry news = {resident->agent.id, to, AWAY};
    if (resident->ties.home != here->id) {
        post_now(here, resident->ties.home, TYPE_MOVED, &news, sizeof news);
        news.region = WEFT_NOWHERE;
    }
    note(here, news);
}

void directory_hear(struct weft_lp *here, const struct weft_event *event)
{
    note(here, *(const struct map_entry *)event->data);
}

uint32_t directory_trace(const struct weft_lp *here, struct weft_handle handle)
{
    if (handle.home_ != here->id)
        return (uint32_t)handle.home_;
    const struct map_entry *entry = look_up(here, handle.id);
    return entry ? entry->region : WEFT_NOWHERE;
}

struct weft_handle weft_agent_handle(struct weft_agent *agent)
{
    struct weft_lp *here = check_agent(agent, __func__);
    struct resident *resident = resident_of(agent);
    if (resident->ties.home == NO_HOME) {
        check_may_change(here, "the first weft_agent_handle of an agent");
        UNDO_KEEP(resident->ties);
        resident->ties.home = here->id & NO_HOME;
        directory_enter(here, resident);
    }
    return (struct weft_handle){agent->id, resident->ties.home};
}

/* Speculation can bring an agent here twice, and then the entry may outlive its slot. */
struct weft_agent *weft_agent_find(const struct weft_lp *here, struct weft_handle handle)
{
    check_has_regions(here, __func__);
    const struct map_entry *entry = look_up(here, handle.id);
    struct resident *resident = entry ? region_slot(region_of(here), entry->index) : NULL;
    return resident ? &resident->agent : NULL;
}
