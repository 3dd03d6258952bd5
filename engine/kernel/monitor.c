#include "engine/kernel/monitor.h"

#include <time.h>

#include "engine/bridge/bridge.h"
#include "engine/kernel/guard.h"

enum {
    PROGRESS_TICKS = TICKS_A_SECOND / 10,
    INTERRUPT_TICKS = TICKS_A_SECOND, /* for a callback to end by itself, leaving whole results */
    EVICTION_TRIES = 100,             /* a tick; a loop may spend most of its time in libc */
};

struct sighting {
    uint64_t callback;
    uint32_t ticks; /* for which the worker has been in it */
};

static bool is_in(const struct worker *worker, uint64_t callback)
{
    return atomic_load_explicit(&worker->place, memory_order_relaxed) != IN_ENGINE &&
           atomic_load_explicit(&worker->callbacks, memory_order_relaxed) == callback;
}

/* After these, a callback is evicted though that ends the run. */
static double allowed_ticks(const struct world *world, enum role stage)
{
    if (world_interrupted(world) || world_has_failed_before(world, UINT32_MAX))
        return INTERRUPT_TICKS;
    if (stage <= ROLE_COMMIT && world->plan.event_timeout > 0)
        return world->plan.event_timeout * TICKS_A_SECOND;
    return INFINITY;
}

/* After these, an event is evicted if that does no harm. */
static double patient_ticks(const struct world *world, enum role stage)
{
    if (stage == ROLE_SPECULATE)
        return world_interrupted(world)
                   ? 1
                   : atomic_load_explicit(&world->patience, memory_order_relaxed);
    return stage == ROLE_SAFE && atomic_load(&world->cutoff) ? 1 : INFINITY;
}

static void watch(struct worker *worker, struct sighting *seen)
{
    if (!is_in(worker, seen->callback)) {
        *seen =
            (struct sighting){atomic_load_explicit(&worker->callbacks, memory_order_relaxed), 0};
        return;
    }
    const enum role stage = atomic_load_explicit(&worker->world->stage, memory_order_relaxed);
    const bool is_overdue = ++seen->ticks >= allowed_ticks(worker->world, stage);
    if (!is_overdue && seen->ticks < patient_ticks(worker->world, stage))
        return;
    for (uint32_t tries = 0; tries < EVICTION_TRIES && is_in(worker, seen->callback); tries++) {
        guard_evict(worker, seen->callback, is_overdue);
        nanosleep(&(struct timespec){.tv_nsec = 20000}, NULL);
    }
}

static void show_progress(const struct world *world)
{
    const struct plan *plan = &world->plan;
    const double began = atomic_load_explicit(&world->began, memory_order_relaxed);
    struct weft_progress progress = {
        .start = plan->start,
        .now = atomic_load_explicit(&world->shown_time, memory_order_relaxed),
        .until = plan->until,
        .seconds = began > 0 ? clock_seconds() - began : 0,
    };
    for (uint32_t i = 0; i < world->thread_count; i++)
        progress.events +=
            atomic_load_explicit(&world->workers[i].shown_events, memory_order_relaxed);
    plan->watcher.progress(plan->watcher.context, &progress);
}

void monitor(struct world *world)
{
    struct sighting seen[MAX_WORKERS] = {0};
    for (uint64_t tick = 1; !pool_await(world->pool, 1.0 / TICKS_A_SECOND); tick++) {
        bridge_listen(world);
        for (uint32_t i = 0; i < world->thread_count; i++)
            watch(&world->workers[i], &seen[i]);
        if (tick % PROGRESS_TICKS == 0 && world->plan.watcher.progress)
            show_progress(world);
    }
}
