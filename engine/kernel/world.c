#include "engine/kernel/world.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "engine/bridge/deal.h"
#include "engine/bridge/ranks.h"
#include "engine/kernel/blame.h"
#include "engine/kernel/guard.h"
#include "engine/kernel/home.h"
#include "engine/kernel/monitor.h"
#include "engine/sharing/sharing.h"

/* Resident memory that no arena counts: a thread's stack and its allocator's records. */
enum { WORKER_OVERHEAD = 192 << 10 };

static void set_budget(struct world *world)
{
    const struct plan *plan = &world->plan;
    const int64_t limit = plan->memory_limit < INT64_MAX ? (int64_t)plan->memory_limit : INT64_MAX;
    const int64_t left = limit - (int64_t)plan->memory_taken;
    const int64_t slack = left / 16;
    world->budget.limit = left - slack - (int64_t)world->thread_count * WORKER_OVERHEAD;
    world->budget.sharers = world->worker_count;
    world->budget.slack = slack / world->thread_count;
}

void world_list_lps(struct world *world)
{
    struct worker *workers = world->workers;
    for (uint32_t i = 0; i < world->worker_count; i++)
        workers[i].lp_count = 0;
    for (uint32_t at = 0; at < world->own_count; at++)
        workers[world->owners[world_own_lp(world, at)]].lp_count++;
    for (uint32_t i = 0, start = 0; i < world->worker_count; i++) {
        workers[i].lps = world->lp_lists + start;
        start += workers[i].lp_count;
        workers[i].lp_count = 0;
    }
    for (uint32_t at = 0; at < world->own_count; at++) {
        const uint32_t id = world_own_lp(world, at);
        struct worker *owner = &workers[world->owners[id]];
        owner->lps[owner->lp_count++] = id;
    }
}

void world_deal_blocks(const struct world *world, uint16_t *owners, uint32_t workers)
{
    const uint32_t others = world->plan.layer.other_lps, first = world->plan.lps - others;
    for (uint64_t i = 0; i < first; i++)
        owners[i] = (uint16_t)(i * workers / first);
    for (uint64_t i = 0; i < others; i++)
        owners[first + i] = (uint16_t)(i * workers / others);
}

static bool deal_lps(struct world *world)
{
    if (world->plan.ranks)
        return deal_to_ranks(world);
    world->lp_memory = arena_try_zeroed(&world->arena, world->plan.lps * world->lp_stride);
    if (world->lp_memory)
        world_deal_blocks(world, world->owners, world->worker_count);
    return world->lp_memory != NULL;
}

static bool open_worker(struct world *world, uint32_t index)
{
    struct worker *worker = &world->workers[index];
    worker->handle.params = world->plan.params;
    worker->handle.lps = world->plan.lps;
    worker->index = index;
    worker->world = world;
    worker->chunks.arena = &worker->arena;
    queue_init(&worker->queue, &worker->chunks, world->plan.seed);
    history_init(&worker->history, &worker->arena, world->plan.seed);
    const struct extent_watcher watcher = home_watcher(worker);
    return arena_open(&worker->arena, &world->budget, guard_exhausted, &watcher);
}

static bool furnish(struct world *world)
{
    struct arena *arena = &world->arena;
    const size_t lps = world->plan.lps;
    size_t lp_bytes = 0;
    if (world->plan.state_size > SIZE_MAX / 2)
        return false;
    world->layer_offset = round_up(world->plan.state_size, 8);
    world->observed_offset = world->layer_offset + round_up(world->plan.layer.state_size, 8);
    world->state_bytes = round_up(world->observed_offset + world->plan.observed_size, 16);
    const size_t hot = world->plan.layer.data ? world->observed_offset - 1 : 16;
    world->hot_offsets[0] =
        sizeof(struct lp) + (world->plan.layer.data ? world->layer_offset + 16 : 0);
    world->hot_offsets[1] = sizeof(struct lp) + (hot < world->state_bytes ? hot : 0);
    /* Neighbours may come to belong to different workers, so they share no cache line. */
    world->lp_stride = round_up(sizeof(struct lp) + world->state_bytes, CACHE_LINE);
    if (__builtin_mul_overflow(world->lp_stride, lps, &lp_bytes) ||
        !arena_open(arena, &world->budget, guard_exhausted, NULL))
        return false;

    world->workers = arena_try_zeroed(arena, world->thread_count * sizeof(struct worker));
    world->inboxes = arena_try_zeroed(arena, world->inbox_count * sizeof(struct inbox));
    world->owners = arena_try_zeroed(arena, lps * sizeof *world->owners);
    if (!world->workers || !world->inboxes || !world->owners || !deal_lps(world))
        return false;
    world->lp_lists = arena_try_zeroed(arena, world->own_count * sizeof *world->lp_lists);
    if (!world->lp_lists)
        return false;
    for (uint32_t i = 0; i < world->thread_count; i++)
        if (!open_worker(world, i))
            return false;
    world_list_lps(world);
    const bool traps = world->plan.sync != SYNC_SEQUENTIAL ||
                       (world->plan.is_surveyed && !world->plan.layer.is_stepped);
    return !world->plan.model->shares || sharing_open(world, traps);
}

struct world *world_new(const struct plan *plan, enum sync_mode kernel, uint32_t threads,
                        struct outcome *outcome)
{
    struct world *world = aligned_alloc(_Alignof(struct world), sizeof *world);
    if (!world) {
        outcome_fail(outcome, WEFT_NO_RESOURCES,
                     "the system is out of memory; free some, or raise ulimit -v");
        return NULL;
    }
    const uint32_t workers = plan->layer.is_stepped ? 1 : threads;
    const struct roommates roommates = ranks_roommates(plan->ranks);
    *world = (struct world){
        .plan = *plan,
        .worker_count = workers,
        .thread_count = threads,
        .awake = threads,
        .inbox_count = workers + (plan->ranks ? ranks_count(plan->ranks) : 0),
        .rank = ranks_self(plan->ranks),
        .own_count = plan->lps,
        .crowded = threads > ranks_cores(plan->ranks) || roommates.are_crowded,
        .shown_time = plan->start,
        .failed_lp = UINT32_MAX,
        .patience = FIRST_PATIENCE,
        .stage = ROLE_INIT,
        .now = plan->start,
        .outcome = outcome,
        .placement = placement_new_part(plan->pin, threads, roommates.place, roommates.count),
    };
    world->plan.sync = kernel;
    set_budget(world);
    if (world->placement ? furnish(world) : budget_refused(&world->budget, ENOMEM))
        return world;

    char what[128];
    (void)snprintf(what, sizeof what, "%u LPs of %zu bytes on %u workers need", plan->lps,
                   plan->state_size, threads);
    world_fail_at_limit(world, what);
    world_free(world);
    return NULL;
}

void world_free(struct world *world)
{
    sharing_close(world);
    deal_free(world);
    balancer_free(world->balancer);
    for (uint32_t i = 0; world->workers && i < world->thread_count; i++)
        arena_close(&world->workers[i].arena);
    arena_close(&world->arena);
    placement_free(world->placement);
    free(world);
}

void *world_allocate(struct world *world, size_t count, size_t size)
{
    void *memory = count < SIZE_MAX / size ? arena_try_zeroed(&world->arena, count * size) : NULL;
    if (!memory)
        guard_leave(world->workers, TRAP_LIMIT);
    return memory;
}
