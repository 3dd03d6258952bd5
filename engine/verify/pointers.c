#include "engine/verify/pointers.h"

#include <stdlib.h>

#include "engine/verify/spans.h"

enum { LISTING_COST = 256 }; /* of one segment, as bytes read */

uint32_t pointers_state_owner(const struct world *world, const void *address)
{
    const size_t id = ((uintptr_t)address - (uintptr_t)world->lp_memory) / world->lp_stride;
    return id < world->plan.lps ? (uint32_t)id : NO_OWNER;
}

uint32_t pointers_heap_owner(const struct world *world, const void *address)
{
    if (world->sharing) {
        const struct commons *commons = &world->sharing->commons;
        const size_t offset = commons_offset(commons, address);
        return offset < commons->size ? commons_owner(commons, offset) : NO_OWNER;
    }
    for (uint32_t id = 0; id < world->plan.lps; id++)
        if (heap_spans(world_lp(world, id)->heap, address, 1))
            return id;
    return NO_OWNER;
}

static void list_holdings(struct pointers *pointers, struct worker *worker)
{
    const struct world *world = worker->world;
    pointers->holdings.count = 0;
    for (uint32_t id = 0; id < world->plan.lps; id++) {
        const struct heap *heap = world_lp(world, id)->heap;
        const void *start = NULL;
        for (size_t i = 0, size = 0; (start = heap_segment(heap, i, &size)); i++)
            *ARRAY_ADD(&worker->arena, pointers->holdings, 1) =
                (struct holding){{(uintptr_t)start, size}, id};
    }
    if (pointers->holdings.count)
        qsort(pointers->holdings.items, pointers->holdings.count, sizeof(struct holding),
              spans_compare);
}

static uint32_t listed_owner(const struct pointers *pointers, const struct world *world,
                             const void *address)
{
    const struct holding key = {.span = {(uintptr_t)address, 1}};
    const struct holding *found = pointers->holdings.count
                                      ? bsearch(&key, pointers->holdings.items,
                                                pointers->holdings.count, sizeof key, spans_compare)
                                      : NULL;
    return found && heap_spans(world_lp(world, found->owner)->heap, address, 1) ? found->owner
                                                                                : NO_OWNER;
}

struct search {
    const struct pointers *pointers;
    const struct worker *worker;
    const struct reach *reach;
    struct finding *finding;
};

static bool search_in(const struct search *search, const char *holder, const char *bytes,
                      size_t size, bool minds_heaps)
{
    const struct world *world = search->worker->world;
    const uint32_t id = search->worker->handle.id;
    for (size_t at = 0; at + sizeof(void *) <= size; at += sizeof(void *)) {
        const void *address = NULL;
        memcpy(&address, bytes + at, sizeof address);
        /* Padding after a char often holds the rest of an old pointer. */
        if (!address || (uintptr_t)address % 4 != 0)
            continue;
        uint32_t owner = pointers_state_owner(world, address);
        const bool is_state = owner != NO_OWNER;
        if (is_state && (uintptr_t)address - (uintptr_t)lp_state(world_lp(world, owner)) >=
                            world->plan.state_size)
            continue;
        if (!is_state && minds_heaps)
            owner = listed_owner(search->pointers, world, address);
        if (owner == NO_OWNER || owner == id || reach_allows(search->reach, id, address))
            continue;
        finding_make(search->finding, search->worker, FAULT_OTHER_LP,
                     "%s holds a pointer into another LP that was not shared: to the %s of LP %u",
                     holder, is_state ? "state" : "heap", owner);
        return true;
    }
    return false;
}

/* A layer keeps pointers into other heaps, in its own events and, for shared agents, in its own
 * blocks. */
bool pointers_find(struct pointers *pointers, struct worker *worker, const struct reach *reach,
                   struct finding *finding)
{
    const struct world *world = worker->world;
    const struct event *event = worker->event;
    const struct search search = {pointers, worker, reach, finding};
    if (ration_allows(&pointers->listing,
                      (world->plan.lps + pointers->holdings.count) * LISTING_COST))
        list_holdings(pointers, worker);
    if (search_in(&search, "a payload", (const char *)(event + 1), event->size,
                  event->type < TYPE_LAYER))
        return true;
    if (!ration_allows(&pointers->reading, portrait_cost(worker)))
        return false;
    const struct portrait *portrait = &pointers->portrait;
    portrait_take(&pointers->portrait, worker);
    return search_in(&search, "an LP's state", portrait->bytes, world->plan.state_size, true) ||
           search_in(&search, "an LP's heap", portrait->bytes + world->state_bytes,
                     portrait->size - world->state_bytes,
                     !(world->plan.layer.data && world->sharing));
}
