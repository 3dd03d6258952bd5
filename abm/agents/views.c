#include "abm/agents/views.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "abm/topology/topology.h"
#include "engine/bridge/bridge.h"
#include "engine/run/setup.h"

enum { LARGEST_IN_STATE = 1024 }; /* bytes of views; every LP has room for the most that any has */

struct watcher {
    uint32_t region, view;
};

struct sight {
    const size_t *first_seen, *first_watcher; /* for each LP, and one more */
    const uint32_t *seen;
    const struct watcher *watchers;
    bool in_heap;
    const struct listener *listener;
};

/* Follows the struct region. It has the region's part of the sight at hand, since finding that
 * would cost a cache miss. */
struct outlook {
    const uint32_t *seen;
    const struct watcher *watchers;
    uint32_t count, watcher_count;
    uint64_t hash; /* of what was last published */
    char *views;   /* if they are in the heap; otherwise they begin here */
};

static struct outlook *outlook_of(const struct weft_lp *here)
{
    return (struct outlook *)(region_of(here) + 1);
}

static char *views_in(struct outlook *outlook, const struct sight *sight)
{
    return sight->in_heap ? outlook->views : (char *)&outlook->views;
}

static char *views_of(const struct weft_lp *here, const struct sight *sight)
{
    return views_in(outlook_of(here), sight);
}

static uint32_t view_count(const struct sight *sight, uint32_t id)
{
    return (uint32_t)(sight->first_seen[id + 1] - sight->first_seen[id]);
}

static void list_seen(struct weft_setup *setup, const struct land *land, struct sight *sight)
{
    const struct weft_regions *regions = &land->regions;
    size_t *first = weft_setup_alloc(setup, (setup->lps + (size_t)1) * sizeof *first);
    for (uint32_t id = 0; id < setup->lps; id++)
        first[id + 1] =
            first[id] + (id < land->region_count ? weft_topology_within(NULL, regions->topology, id,
                                                                        regions->radius, NULL, 0)
                                                 : 0);
    uint32_t *seen = weft_setup_alloc(setup, first[setup->lps] * sizeof *seen);
    for (uint32_t id = 0; id < land->region_count; id++)
        weft_topology_within(NULL, regions->topology, id, regions->radius, seen + first[id],
                             first[id + 1] - first[id]);
    sight->first_seen = first;
    sight->seen = seen;
}

static void list_watchers(struct weft_setup *setup, struct sight *sight)
{
    const size_t pairs = sight->first_seen[setup->lps];
    size_t *first = weft_setup_alloc(setup, (setup->lps + (size_t)2) * sizeof *first);
    struct watcher *watchers = weft_setup_alloc(setup, pairs * sizeof *watchers);
    for (size_t pair = 0; pair < pairs; pair++)
        first[sight->seen[pair] + 2]++;
    for (uint32_t id = 0; id < setup->lps; id++)
        first[id + 2] += first[id + 1];
    for (uint32_t id = 0; id < setup->lps; id++)
        for (uint32_t view = 0; view < view_count(sight, id); view++)
            watchers[first[sight->seen[sight->first_seen[id] + view] + 1]++] =
                (struct watcher){id, view};
    sight->first_watcher = first;
    sight->watchers = watchers;
}

/* The news is a watcher, and then the published bytes. */
static void hear_introduction(struct worker *leader, void *data, const void *news)
{
    const struct land *land = data;
    const struct watcher *watcher = news;
    struct outlook *outlook = (struct outlook *)(region_in(leader->world, watcher->region) + 1);
    char *views = views_in(outlook, land->sight);
    memcpy(views + watcher->view * land->regions.published, watcher + 1, land->regions.published);
}

void views_introduce(struct worker *leader)
{
    struct world *world = leader->world;
    const struct land *land = world->plan.layer.data;
    const struct sight *sight = land->sight;
    const size_t size = land->regions.published;
    for (uint32_t at = 0; at < world->own_count; at++) {
        const uint32_t id = world_own_lp(world, at);
        for (size_t i = sight->first_watcher[id]; i < sight->first_watcher[id + 1]; i++) {
            const struct watcher *watcher = &sight->watchers[i];
            if (world_holds(world, watcher->region))
                continue;
            void *news =
                bridge_news_for(world, watcher->region, sight->listener, sizeof *watcher + size);
            memcpy(mempcpy(news, watcher, sizeof *watcher), lp_state(world_lp(world, id)), size);
        }
    }
}

size_t views_plan(struct weft_setup *setup, struct land *land)
{
    struct sight *sight = weft_setup_alloc(setup, sizeof *sight);
    list_seen(setup, land, sight);
    list_watchers(setup, sight);
    land->regions.topology->is_frozen = true;
    land->sight = sight;
    sight->listener = setup_add_listener(setup, land, hear_introduction);

    size_t most = 0;
    for (uint32_t id = 0; id < land->region_count; id++)
        most = view_count(sight, id) > most ? view_count(sight, id) : most;
    most *= land->regions.published;
    sight->in_heap = most > LARGEST_IN_STATE;
    return sight->in_heap ? sizeof(struct outlook) : offsetof(struct outlook, views) + most;
}

void views_init(struct weft_lp *here)
{
    const struct land *land = land_of(here);
    const struct sight *sight = land->sight;
    const size_t *first_watcher = &sight->first_watcher[here->id];
    struct outlook *outlook = outlook_of(here);
    outlook->seen = sight->seen + sight->first_seen[here->id];
    outlook->watchers = sight->watchers + first_watcher[0];
    outlook->count = view_count(sight, here->id);
    outlook->watcher_count = (uint32_t)(first_watcher[1] - first_watcher[0]);
    if (sight->in_heap)
        outlook->views = weft_malloc(here, outlook->count * land->regions.published);
}

void views_settle(struct weft_lp *here)
{
    const struct world *world = ((const struct worker *)here)->world;
    const struct sight *sight = land_of(here)->sight;
    const size_t size = land_of(here)->regions.published;
    const uint32_t *seen = outlook_of(here)->seen;
    outlook_of(here)->hash = XXH3_64bits(here->state, size);
    for (uint32_t view = 0; view < outlook_of(here)->count; view++)
        if (world_holds(world, seen[view]))
            memcpy(views_of(here, sight) + view * size, lp_state(world_lp(world, seen[view])),
                   size);
}

/* The payload is the published bytes, and then the number of the view. */
void views_publish(struct weft_lp *here)
{
    const size_t size = land_of(here)->regions.published;
    const uint64_t hash = XXH3_64bits(here->state, size);
    if (hash == outlook_of(here)->hash)
        return;
    UNDO_SET(outlook_of(here)->hash, hash);
    for (uint32_t i = 0; i < outlook_of(here)->watcher_count; i++) {
        const struct watcher *watcher = &outlook_of(here)->watchers[i];
        char *payload = post(here, watcher->region, here->now, TYPE_VIEW, size + sizeof(uint32_t));
        if (payload)
            memcpy(mempcpy(payload, here->state, size), &watcher->view, sizeof(uint32_t));
    }
}

void views_hear(struct weft_lp *here, const struct weft_event *event)
{
    uint32_t view = 0;
    const size_t size = event->size - sizeof view;
    memcpy(&view, (const char *)event->data + size, sizeof view);
    char *copy = views_of(here, land_of(here)->sight) + view * size;
    undo_keep(copy, size);
    memcpy(copy, event->data, size);
}

static const struct sight *checked_sight(const struct weft_lp *here, const char *function)
{
    check_has_regions(here, function);
    const struct sight *sight = land_of(here)->sight;
    WEFT_CHECK((struct weft_lp *)here, sight, "%s needs `published` in weft_setup_regions",
               function);
    return sight;
}

struct weft_walk_ weft_walk_neighbours_(struct weft_lp *here)
{
    const struct sight *sight = checked_sight(here, "WEFT_FOR_NEIGHBOURS");
    const struct weft_regions *regions = &land_of(here)->regions;
    return (struct weft_walk_){
        .here = here,
        .views = views_of(here, sight),
        .count = outlook_of(here)->count,
        .stride = (uint32_t)regions->published,
        .filters = !regions->topology->is_open,
    };
}

bool weft_view_is_open_(const struct weft_lp *here, uint32_t index)
{
    const struct land *land = land_of(here);
    const uint32_t region = outlook_of(here)->seen[index];
    if (land->regions.radius == 1)
        return topology_is_open(land->regions.topology, here->id, region);
    return !topology_is_blocked(land->regions.topology, region);
}

const void *weft_neighbour_data(const struct weft_lp *here, uint32_t region)
{
    const struct sight *sight = checked_sight(here, __func__);
    const uint32_t *seen = outlook_of(here)->seen;
    for (uint32_t view = 0; view < outlook_of(here)->count; view++)
        if (seen[view] == region)
            return views_of(here, sight) + view * land_of(here)->regions.published;
    return NULL;
}

const void *weft_neighbour_toward(const struct weft_lp *here, enum weft_direction direction)
{
    checked_sight(here, __func__);
    if (here->id >= land_of(here)->region_count)
        return NULL;
    return weft_neighbour_data(
        here, weft_topology_toward(land_of(here)->regions.topology, here->id, direction));
}

uint32_t weft_neighbour_region(const struct weft_lp *here, const void *data)
{
    const struct sight *sight = checked_sight(here, __func__);
    if (!data)
        return WEFT_NOWHERE;
    const size_t view =
        ((uintptr_t)data - (uintptr_t)views_of(here, sight)) / land_of(here)->regions.published;
    WEFT_CHECK((struct weft_lp *)here, view < outlook_of(here)->count,
               "weft_neighbour_region got a pointer that is not to a neighbour's data");
    return outlook_of(here)->seen[view];
}
