#include "engine/kernel/jobs.h"

#include "engine/forecast/survey.h"
#include "engine/kernel/blame.h"
#include "engine/kernel/guard.h"
#include "scheduler/tree.h"

void world_note_failed_lp(struct world *world, uint32_t id)
{
    uint32_t lowest = UINT32_MAX;
    while (id < lowest && !atomic_compare_exchange_weak(&world->failed_lp, &lowest, id))
        ;
}

static void fold_up(struct world *world, uint32_t node)
{
    struct worker *workers = world->workers;
    for (; tree_arrive(&workers[node].arrivals, node, world->worker_count);
         node = tree_parent(node)) {
        TREE_EACH_CHILD(child, node, world->worker_count)
            world->fold(&workers[node], &workers[child]);
        if (node == 0)
            return;
    }
}

static void run_job(void *context, uint32_t thread)
{
    struct world *world = context;
    struct worker *worker = &world->workers[thread];
    worker->event = NULL;
    worker->trap = guard_run(worker, world->job);
    if (worker->trap != TRAP_NONE) {
        world_note_failed_lp(world, worker->handle.id);
        world_halt(world, HALT_FAILURE);
    }
    worker_ring_on(worker);
    if (world->fold)
        fold_up(world, thread);
}

static void run_surveyed_job(struct world *world)
{
    survey_begin_job(world->survey);
    run_job(world, 0);
    survey_end_job(world->survey, world->plan.lps);
}

bool world_each(struct world *world, void (*job)(struct worker *worker), void *data)
{
    world->job = job;
    world->job_data = data;
    const double began = clock_seconds();
    if (world->survey)
        run_surveyed_job(world);
    else
        pool_each(world->pool, world->worker_count, run_job, world);
    world->job_seconds += clock_seconds() - began;
    world->jobs++;

    const struct worker *first = NULL;
    const bool has_failed = world_has_failed_before(world, UINT32_MAX);
    for (uint32_t i = 0; has_failed && i < world->worker_count; i++) {
        const struct worker *worker = &world->workers[i];
        if (worker->trap != TRAP_NONE && (!first || worker->handle.id < first->handle.id))
            first = worker;
    }
    if (first)
        world_blame(world, first, first->trap);
    return world->outcome->status == WEFT_OK;
}

bool world_combine(struct world *world, void (*job)(struct worker *worker),
                   void (*fold)(struct worker *into, struct worker *from), void *data)
{
    world->fold = fold;
    const bool is_sound = world_each(world, job, data);
    world->fold = NULL;
    return is_sound;
}

enum halt world_stretch(struct world *world, enum role stage, void (*job)(struct worker *worker),
                        void *data)
{
    atomic_store_explicit(&world->halt, HALT_NONE, memory_order_relaxed);
    atomic_store_explicit(&world->stage, stage, memory_order_relaxed);
    const bool sound = world_each(world, job, data);
    atomic_store_explicit(&world->stage, ROLE_INIT, memory_order_relaxed);
    return sound ? atomic_load(&world->halt) : HALT_FAILURE;
}

void world_halt(struct world *world, enum halt why)
{
    enum halt known = atomic_load(&world->halt);
    do {
        if (known >= why)
            return;
    } while (!atomic_compare_exchange_weak(&world->halt, &known, why));
    world_ring(world);
}

static void ring_children(const struct world *world, uint32_t node)
{
    TREE_EACH_CHILD(child, node, world->worker_count)
        bell_ring(&world->inboxes[child].bell);
}

void world_ring(const struct world *world)
{
    bell_ring(&world->inboxes[0].bell);
    ring_children(world, 0);
}

void worker_ring_on(const struct worker *worker)
{
    if (worker->index != 0)
        ring_children(worker->world, worker->index);
}
