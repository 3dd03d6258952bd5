#include "abm/agents/shares.h"

#include "engine/bridge/deal.h"
#include "engine/sharing/sharing.h"

/* What a holder reads. */
struct ticket {
    uint64_t id; /* 0 once the share has ended */
    struct weft_agent *agent;
    size_t size;
};

struct pass {
    struct ticket ticket;
    struct pass *next;
    uint32_t holder;
};

struct secondary {
    struct pass *pass; /* at the owner's address */
    uint64_t id;
    const struct weft_agent *hint; /* where it last was; only for prefetching */
};

enum { PREFETCH_AHEAD = 3, PREFETCH_BYTES = 256 };

static struct ticket ticket_of(struct weft_agent *agent)
{
    return (struct ticket){agent->id, agent, sizeof *agent + agent->size};
}

static struct pass **link_to(struct luggage *luggage, uint32_t holder)
{
    struct pass **link = &luggage->passes;
    while (*link && (*link)->holder != holder)
        link = &(*link)->next;
    return link;
}

static void void_pass(struct weft_lp *here, struct pass **link)
{
    struct pass *pass = *link;
    const struct secondary secondary = {pass, pass->ticket.id, NULL};
    UNDO_SET(pass->ticket.id, 0);
    UNDO_SET(*link, pass->next);
    map_put(here, &affairs_of(here)->void_passes, (struct map_entry){.key = (uintptr_t)pass});
    post_now(here, pass->holder, TYPE_REVOKE, &secondary, sizeof secondary);
}

bool weft_agent_share(struct weft_agent *agent, uint32_t holder)
{
    struct weft_lp *here = check_may_change_agent(agent, __func__);
    WEFT_CHECK(here, ((const struct worker *)here)->world->sharing,
               "weft_agent_share needs `.shares = true` in the model");
    check_region(here, holder, __func__);
    deal_check_guest((struct worker *)here, holder);
    struct pass **link = link_to(luggage_of(here, resident_of(agent)), holder);
    if (*link)
        return false;
    struct pass *pass = weft_malloc(here, sizeof *pass);
    pass->ticket = ticket_of(agent);
    pass->holder = holder;
    UNDO_SET(*link, pass);
    post_now(here, holder, TYPE_GRANT, &(struct secondary){pass, agent->id, agent},
             sizeof(struct secondary));
    return true;
}

bool weft_agent_unshare(struct weft_agent *agent, uint32_t holder)
{
    struct weft_lp *here = check_may_change_agent(agent, __func__);
    struct luggage *luggage = resident_of(agent)->luggage;
    struct pass **link = luggage ? link_to(luggage, holder) : NULL;
    if (!link || !*link)
        return false;
    void_pass(here, link);
    return true;
}

void shares_end(struct weft_lp *here, struct resident *resident)
{
    while (resident->luggage->passes)
        void_pass(here, &resident->luggage->passes);
}

void shares_follow(struct resident *resident)
{
    for (struct pass *pass = resident->luggage->passes; pass; pass = pass->next)
        UNDO_SET(pass->ticket, ticket_of(&resident->agent));
}

static void note_place(struct weft_lp *here, struct affairs *affairs, uint32_t index)
{
    const struct secondary *secondaries = affairs->secondaries.items;
    map_put(here, &affairs->secondary_places,
            (struct map_entry){.key = (uintptr_t)secondaries[index].pass, .index = index});
}

void shares_take(struct weft_lp *here, const struct weft_event *event)
{
    struct affairs *affairs = affairs_of(here);
    const uint32_t index = affairs->secondaries.count;
    memcpy(list_insert(here, &affairs->secondaries, index, event->size), event->data, event->size);
    note_place(here, affairs, index);
}

/* Only speculation can revoke what was not granted, or return what is not void. */
void shares_give_back(struct weft_lp *here, const struct weft_event *event)
{
    struct affairs *affairs = affairs_of(here);
    const uintptr_t key = (uintptr_t)((const struct secondary *)event->data)->pass;
    const struct map_entry *place = map_find(&affairs->secondary_places, key);
    WEFT_CHECK(here, place && place->index < affairs->secondaries.count, "a share ended twice");
    const uint32_t index = place->index;
    map_remove(&affairs->secondary_places, key);
    list_remove_fast(&affairs->secondaries, index, event->size);
    if (index < affairs->secondaries.count)
        note_place(here, affairs, index);
    post_now(here, event->sender, TYPE_RETURN, event->data, event->size);
}

void shares_retire(struct weft_lp *here, const struct weft_event *event)
{
    struct pass *pass = ((const struct secondary *)event->data)->pass;
    struct map *void_passes = &affairs_of(here)->void_passes;
    WEFT_CHECK(here, map_find(void_passes, (uintptr_t)pass), "a share was returned twice");
    map_remove(void_passes, (uintptr_t)pass);
    weft_free(here, pass);
}

/* A grant may have been undone without the holder knowing yet, and its ticket may linger in free
 * memory. Writing where it leads would damage whatever the owner now keeps there. The owner's
 * roster settles it, and can be read because the visit holds its lock. */
static bool is_enrolled(const struct world *world, const struct weft_agent *agent,
                        const struct ticket *ticket)
{
    const struct commons *commons = &world->sharing->commons;
    const struct region *region =
        region_in(world, commons_owner(commons, commons_offset(commons, agent)));
    return region_slot(region, agent->slot_) == resident_of(agent) && agent->id == ticket->id &&
           sizeof *agent + agent->size == ticket->size;
}

static struct weft_agent *visit(struct weft_lp *here, const struct ticket *ticket)
{
    const struct worker *worker = (const struct worker *)here;
    WEFT_CHECK(here,
               ticket->size >= sizeof(struct weft_agent) && (uintptr_t)ticket->agent % 16 == 0,
               "a share leads to no agent");
    struct weft_agent *agent = weft_access(here, ticket->agent, ticket->size);
    WEFT_CHECK(here, worker->role != ROLE_SPECULATE || is_enrolled(worker->world, agent, ticket),
               "a share leads to no agent");
    return agent;
}

struct weft_walk_ weft_walk_shared_(struct weft_lp *here)
{
    check_has_regions(here, "WEFT_FOR_SHARED");
    const struct affairs *affairs = region_of(here)->affairs;
    return (struct weft_walk_){.here = here, .count = affairs ? affairs->secondaries.count : 0};
}

static void prefetch_secondary(const struct secondary *secondary)
{
    __builtin_prefetch(secondary->pass);
    for (size_t at = 0; at < PREFETCH_BYTES; at += CACHE_LINE)
        __builtin_prefetch((const char *)secondary->hint + at);
}

struct weft_agent *weft_next_shared_(struct weft_walk_ *walk)
{
    const struct worker *worker = (const struct worker *)walk->here;
    while (walk->next < walk->count) {
        struct secondary *secondary =
            (struct secondary *)region_of(walk->here)->affairs->secondaries.items + walk->next++;
        if (walk->count - walk->next >= PREFETCH_AHEAD)
            prefetch_secondary(secondary + PREFETCH_AHEAD);
        const struct ticket *ticket = weft_access(walk->here, secondary->pass, sizeof *ticket);
        if (ticket->id != secondary->id)
            continue;
        if (secondary->hint != ticket->agent && worker->role <= ROLE_REPLAY)
            UNDO_SET(secondary->hint, ticket->agent);
        return visit(walk->here, ticket);
    }
    return NULL;
}
