#include "abm/agents/roster.h"

#include "abm/agents/directory.h"
#include "abm/agents/shares.h"

enum { RANDOM_TRIES = 8, LARGEST_SPARE = 256 };

/* There are no vacancies to carry over, and no slot above the top is ever read. */
static void grow(struct weft_lp *here, struct region *region)
{
    WEFT_CHECK(here, region->capacity < INT32_MAX, "the region has too many agents");
    UNDO_SET(region->capacity, region->capacity + region->capacity / 2 + 2);
    UNDO_SET(region->slots, weft_realloc(here, region->slots,
                                         region->capacity * (sizeof(void *) + sizeof(uint32_t))));
}

static void set_counts(struct region *region, uint32_t count, uint32_t top)
{
    undo_keep(&region->count, sizeof region->count + sizeof region->top);
    region->count = count;
    region->top = top;
}

void roster_enrol(struct weft_lp *here, struct resident *resident)
{
    struct region *region = region_of(here);
    const uint32_t vacant = region->top - region->count;
    const uint32_t slot = vacant ? region_vacancies(region)[vacant - 1] : region->top;
    if (UNLIKELY(slot == region->capacity))
        grow(here, region);
    set_counts(region, region->count + 1, region->top + !vacant);
    UNDO_SET(region->slots[slot], resident);
    resident->agent.slot_ = slot;
}

void roster_strike(struct weft_lp *here, struct resident *resident, uint32_t to)
{
    struct region *region = region_of(here);
    const uint32_t slot = resident->agent.slot_;
    if (UNLIKELY(resident->luggage))
        shares_end(here, resident);
    if (UNLIKELY(resident->ties.home != NO_HOME))
        directory_leave(here, resident, to);
    UNDO_SET(region->slots[slot], NULL);
    UNDO_SET(region_vacancies(region)[region->top - region->count], slot);
    set_counts(region, region->count - 1, region->count > 1 ? region->top : 0);
}

static struct resident *take_spare(struct region *region)
{
    struct resident *spare = region->spares;
    undo_keep(&region->spare_count, sizeof region->spare_count + sizeof(void *));
    region->spare_count--;
    region->spares = spare->next;
    return spare;
}

struct resident *roster_allocate(struct weft_lp *here, size_t bytes)
{
    struct region *region = region_of(here);
    if (region->spares) {
        struct resident *spare = take_spare(region);
        if (LIKELY(resident_bytes(spare) == bytes)) {
            undo_keep(spare, bytes);
            return spare;
        }
        weft_free(here, spare);
    }
    return weft_malloc(here, bytes);
}

/* The spares cover the usual swings of a region's count, and shrink with it. */
void roster_free(struct weft_lp *here, struct resident *resident)
{
    struct region *region = region_of(here);
    if (UNLIKELY(resident->luggage)) {
        for (uint32_t i = 0; i < LUGGAGE_LISTS; i++)
            weft_free(here, resident->luggage->lists[i].items);
        weft_free(here, resident->luggage);
    }
    if (UNLIKELY(region->spare_count > 1 + region->count / 8))
        weft_free(here, take_spare(region));
    if (region->spare_count > region->count / 8 || resident_bytes(resident) > LARGEST_SPARE) {
        weft_free(here, resident);
        return;
    }
    UNDO_SET(resident->next, region->spares);
    undo_keep(&region->spare_count, sizeof region->spare_count + sizeof(void *));
    region->spare_count++;
    region->spares = resident;
}

static size_t block_size(struct weft_lp *here, size_t size, const char *function)
{
    WEFT_CHECK(here, size <= WEFT_MAX_PAYLOAD / 2,
               "%s got a size of %zu bytes, but an agent has at most 512 MiB", function, size);
    return sizeof(struct resident) + round_up(size, 8);
}

struct weft_agent *weft_agent_add(struct weft_lp *here, size_t size)
{
    check_may_change(here, __func__);
    const struct land *land = land_of(here);
    struct region *region = region_of(here);
    struct resident *resident = weft_malloc(here, block_size(here, size, __func__));
    UNDO_SET(region->born, region->born + 1);
    WEFT_CHECK(here, region->born <= UINT64_MAX >> land->id_shift,
               "the region has run out of ids for agents");
    const uint64_t id = region->born << land->id_shift | here->id;
    *resident = (struct resident){
        .first.time = INFINITY,
        .departure = INFINITY,
        .intent.to = NO_MOVE,
        .ties.home = NO_HOME,
        .agent = {weft_random_stream(land->family, id), id, (uint32_t)size, 0},
    };
    roster_enrol(here, resident);
    return &resident->agent;
}

void weft_agent_remove(struct weft_agent *agent)
{
    struct weft_lp *here = check_may_change_agent(agent, __func__);
    struct resident *resident = resident_of(agent);
    roster_strike(here, resident, WEFT_NOWHERE);
    if (this_scene->acting == resident)
        this_scene->acting = NULL;
    UNDO_SET(resident->next, this_scene->removed);
    this_scene->removed = resident;
}

struct weft_agent *weft_agent_resize(struct weft_agent *agent, size_t size)
{
    struct weft_lp *here = check_may_change_agent(agent, __func__);
    const bool is_acting = this_scene->acting == resident_of(agent);
    struct resident *resident =
        weft_realloc(here, resident_of(agent), block_size(here, size, __func__));
    char *padding = (char *)(resident + 1) + size;
    undo_keep(padding, round_up(size, 8) - size);
    memset(padding, 0, round_up(size, 8) - size);
    UNDO_SET(resident->agent.size, (uint32_t)size);
    UNDO_SET(region_of(here)->slots[resident->agent.slot_], resident);
    if (is_acting)
        this_scene->acting = resident;
    if (resident->luggage)
        shares_follow(resident);
    return &resident->agent;
}

uint32_t weft_agent_count(const struct weft_lp *here)
{
    check_has_regions(here, __func__);
    return region_of(here)->count;
}

/* Trying slots at random is quick unless most are vacant. Either way is uniform. */
struct weft_agent *weft_random_agent(const struct weft_lp *here, struct weft_random *random)
{
    check_has_regions(here, __func__);
    const struct region *region = region_of(here);
    if (region->count == 0)
        return NULL;
    for (uint32_t tries = 0; tries < RANDOM_TRIES; tries++) {
        struct resident *resident = region->slots[weft_index(random, region->top)];
        if (resident)
            return &resident->agent;
    }
    struct resident *const *slot = region->slots;
    for (uint32_t left = weft_index(random, region->count); !*slot || left--;)
        slot++;
    return &(*slot)->agent;
}

/* Only a birth adds an agent in the middle of a callback, and births here have rising ids. */
struct weft_walk_ weft_walk_agents_(struct weft_lp *here)
{
    check_has_regions(here, "WEFT_FOR_AGENTS");
    return (struct weft_walk_){.here = here, .limit = region_of(here)->born};
}

struct weft_agent *weft_next_agent_(struct weft_walk_ *walk)
{
    const struct weft_lp *here = walk->here;
    const struct region *region = region_of(here);
    const uint32_t shift = land_of(here)->id_shift;
    while (walk->next < region->top) {
        struct resident *resident = region->slots[walk->next++];
        __builtin_prefetch(region_slot(region, walk->next + 4));
        if (!resident)
            continue;
        const uint64_t births = resident->agent.id >> shift;
        if (births <= walk->limit || (births << shift | here->id) != resident->agent.id)
            return &resident->agent;
    }
    return NULL;
}
