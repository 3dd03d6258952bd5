#include "engine/kernel/awake.h"

#include "engine/bridge/ranks.h"

uint32_t world_useful_threads(const struct world *world)
{
    const uint32_t cores = ranks_cores(world->plan.ranks);
    return world->thread_count < cores ? world->thread_count : cores;
}

static double awake_seconds(const struct world *world, double now)
{
    const double began = atomic_load_explicit(&world->began, memory_order_relaxed);
    return began > 0 ? world->awake_seconds + world->awake * (now - fmax(began, world->awake_since))
                     : 0;
}

void world_note_awake(struct world *world, uint32_t threads)
{
    const double now = clock_seconds();
    world->awake_seconds = awake_seconds(world, now);
    world->awake_since = now;
    world->awake = threads;
}

void world_set_workers(struct world *world, uint32_t workers)
{
    world->worker_count = world->inbox_count = workers;
    world->budget.sharers = workers;
    world->crowded = workers > world_useful_threads(world);
    world_note_awake(world, workers);
}

double world_mean_workers(const struct world *world, double now)
{
    const double began = atomic_load_explicit(&world->began, memory_order_relaxed);
    return began > 0 && now > began ? awake_seconds(world, now) / (now - began) : world->awake;
}

double world_seconds_left(const struct world *world, double time, double now)
{
    const struct plan *plan = &world->plan;
    const double elapsed = now - atomic_load_explicit(&world->began, memory_order_relaxed);
    const double left = elapsed * (plan->until - time) / (time - plan->start);
    return isfinite(left) ? left : NAN;
}
