/* Among many agents, a wake-up and the move that it starts would wait for memory six times or more.
 * So each wake-up fetches for two of those that follow it in the queue: first what the event itself
 * names, and later what that leads to. No result depends on any of it. */
#ifndef ABM_AGENTS_PREFETCH_H
#define ABM_AGENTS_PREFETCH_H

#include "abm/agents/agenda.h"
#include "engine/kernel/worker.h"

enum { FAR_AHEAD = 6, NEAR_AHEAD = 3 }; /* events */
enum { MOST_PREFETCHED = 384 };         /* bytes of data */

HOT_INLINE const struct wake *wake_in(const struct event *event)
{
    const bool is_wake = event->type == TYPE_WAKE && event_kind(event) == EVENT_PLAIN;
    return is_wake ? (const struct wake *)(event + 1) : NULL;
}

HOT_INLINE void prefetch_resident(const struct resident *resident, size_t size)
{
    const size_t bytes = sizeof *resident + (size < MOST_PREFETCHED ? size : MOST_PREFETCHED);
    for (size_t at = 0; at < bytes; at += CACHE_LINE)
        prefetch_to_write((const char *)resident + at);
    prefetch_to_write((const char *)resident + bytes - 1);
}

HOT_INLINE bool is_own_region(const struct worker *worker, uint32_t id)
{
    return id != NO_MOVE && worker->world->owners[id] == worker->index;
}

HOT_INLINE void prefetch_named(const struct worker *worker, const struct wake *wake)
{
    prefetch_resident(wake->resident, wake->size);
    prefetch_to_write((const char *)wake->resident + wake->to_slot);
    if (is_own_region(worker, wake->to))
        world_prefetch_lp(worker->world, wake->to);
}

HOT_INLINE void prefetch_rosters(const struct worker *worker, uint32_t id, const struct wake *wake)
{
    const struct region *from = region_in(worker->world, id);
    if (wake->to == NO_MOVE || !from->slots)
        return;
    prefetch_to_write(region_vacancies(from) + (from->top - from->count));
    const struct region *to = region_in(worker->world, wake->to);
    if (is_own_region(worker, wake->to) && to->spares) {
        prefetch_resident(to->spares, wake->size);
        prefetch_to_write(region_vacancies(to) + (to->top - to->count) - 1);
    }
}

/* Only a queue of the worker's own may be read here, and only LPs that no visitor can change. */
HOT_INLINE void prefetch_wakes(const struct worker *worker)
{
    const struct entry *next =
        worker->held_sends ? NULL : queue_upcoming(&worker->queue, FAR_AHEAD);
    if (!next)
        return;
    const struct wake *far = wake_in(next[FAR_AHEAD].event);
    if (far)
        prefetch_named(worker, far);
    const struct wake *near = wake_in(next[NEAR_AHEAD].event);
    if (near && !(worker->world->sharing && worker->role != ROLE_COMMIT))
        prefetch_rosters(worker, next[NEAR_AHEAD].event->target, near);
}

#endif
