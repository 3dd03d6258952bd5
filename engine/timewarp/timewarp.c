/* Starting a parallel stretch, and settling after it. Whatever speculation cannot do (an error, a
 * stop, an event too long or too large) is done by the sequential kernel between two stretches. */
#include "engine/timewarp/timewarp.h"

#include "engine/bridge/bridge.h"
#include "engine/bridge/rounds.h"
#include "engine/kernel/awake.h"
#include "engine/kernel/jobs.h"
#include "engine/kernel/rebind.h"
#include "engine/kernel/sequential.h"
#include "engine/kernel/worker.h"
#include "engine/sharing/window.h"
#include "engine/state/rollback.h"
#include "engine/timewarp/runner.h"

enum { WORKING_MEMORY = 128 << 10 }; /* that a worker needs to speculate at all */

static const double WIND_DOWN_SECONDS = 2e-3;

struct timewarp *timewarp_new(struct world *world)
{
    const uint32_t workers = world->worker_count;
    struct timewarp *timewarp = world_allocate(world, 1, sizeof *timewarp);
    timewarp->world = world;
    timewarp->runners = world_allocate(world, workers, sizeof(struct runner));
    world->clocks = world_allocate(world, world->inbox_count, sizeof(struct clock));
    timewarp->gvt.reports = world_allocate(world, workers, sizeof(struct report));
    for (uint32_t i = 0; i < workers; i++) {
        throttle_init(&timewarp->runners[i].throttle);
        timewarp->runners[i].shaker = weft_random_stream(~world->plan.seed, i);
        world->workers[i].gvt = &timewarp->runners[i].gvt.value;
        checkpoints_init(&world->workers[i]);
    }
    reviews_open(timewarp);
    return timewarp;
}

static void prepare_stretch(struct timewarp *timewarp, double bound)
{
    struct world *world = timewarp->world;
    const struct event *first = &world->standing.next;
    timewarp->bound = bound;
    timewarp->deadline = INFINITY;
    timewarp->spare_memory = budget_room(&world->budget);
    gvt_reset(&timewarp->gvt, world, first);
    for (uint32_t i = 0; i < world->worker_count; i++) {
        gvt_view_reset(&timewarp->runners[i].gvt, first);
        timewarp->runners[i].hold.why = TRAP_NONE;
        timewarp->runners[i].reached = first->time;
        atomic_store_explicit(&world->clocks[i].time, first->time, memory_order_relaxed);
    }
    if (world->sharing)
        windows_reset(world);
}

static void undo_speculation(struct worker *worker)
{
    const struct world *world = worker->world;
    const struct timewarp *timewarp = world->job_data;
    for (uint32_t i = 0; i < worker->lp_count; i++)
        roll_back(worker, world_lp(world, worker->lps[i]), timewarp->gvt.value);
    outbox_post(&worker->outbox);
}

static void free_lp_memory(struct worker *worker, bool checkpoints, bool segments)
{
    for (uint32_t i = 0; i < worker->lp_count; i++) {
        struct lp *lp = world_lp(worker->world, worker->lps[i]);
        const bool trims = segments && heap_can_trim(lp->heap);
        if (checkpoints || trims)
            checkpoints_drop(worker, lp);
        if (trims)
            heap_trim(lp->heap, &worker->arena);
        checkpoints_sweep(worker, lp);
    }
    worker->has_freed &= !segments;
}

/* Heaps are trimmed only when memory has grown, since most would soon take their segments back. */
static void plan_settling(struct timewarp *timewarp, enum halt halt)
{
    const struct budget *budget = &timewarp->world->budget;
    const int64_t used = budget->limit - budget_room(budget);
    timewarp->halt = halt;
    timewarp->is_lean = halt == HALT_MEMORY || (halt == HALT_HELD && used > budget->limit / 4);
    timewarp->trims = timewarp->is_lean || used > budget->limit / 4 ||
                      used > timewarp->trimmed_to + timewarp->trimmed_to / 4;
}

/* The sequential kernel may be next. What it does is in no journal, and it may need all memory. */
static void commit_all(struct worker *worker)
{
    const struct timewarp *timewarp = worker->world->job_data;
    const enum halt halt = timewarp->halt;
    const bool trims = timewarp->trims && (worker->has_freed || timewarp->is_lean);
    worker_collect_mail(worker);
    rows_commit(worker, &runner_of(worker)->rows, &EVENT_NEVER);
    history_commit(&worker->history, &EVENT_NEVER);
    if (trims || timewarp->has_checkpoints)
        free_lp_memory(worker, halt == HALT_MEMORY || halt == HALT_HELD, trims);
    if (timewarp->is_lean) {
        requeue_all(worker);
        saved_state_drain(worker);
    }
}

static bool settle(struct timewarp *timewarp, enum halt halt)
{
    struct world *world = timewarp->world;
    plan_settling(timewarp, halt);
    for (uint32_t i = 0; i < world->worker_count; i++)
        timewarp->has_checkpoints |= world->workers[i].checkpoint_seconds > 0;
    if (!world_each(world, commit_all, timewarp))
        return false;
    if (timewarp->trims)
        timewarp->trimmed_to = world->budget.limit - budget_room(&world->budget);
    return bridge_write_rows(world);
}

/* For when the engine itself has failed, and nothing can be undone: the counts leave out what
 * had not committed. */
static void disown_speculation(const struct timewarp *timewarp)
{
    struct world *world = timewarp->world;
    for (uint32_t at = 0; at < world->own_count; at++) {
        struct lp_core *core = &world_lp(world, world_own_lp(world, at))->core;
        for (; !event_before(&core->last, &timewarp->gvt.value, world->plan.seed);
             *core = core->history->before)
            if (core->history->saving != SAVED_VISIT)
                worker_discount(world->workers, &core->last);
    }
}

static enum halt run_workers(struct timewarp *timewarp)
{
    timewarp->opening = timewarp->gvt.value;
    if (timewarp->world->bridge)
        rounds_begin(timewarp->world, &timewarp->gvt, timewarp->bound);
    return world_stretch(timewarp->world, ROLE_SPECULATE, runner_work, timewarp);
}

/* For a pause, the workers that are behind catch up with the one in front, so that nothing has to
 * be undone. If that takes long, they halt again. */
static enum halt wind_down(struct timewarp *timewarp)
{
    double reached = timewarp->gvt.value.time;
    for (uint32_t i = 0; i < timewarp->world->worker_count; i++)
        reached = fmax(reached, history_latest(&timewarp->world->workers[i].history));
    if (!bridge_agree(timewarp->world, &reached))
        return HALT_FAILURE;
    timewarp->bound = fmin(timewarp->bound, nextafter(reached, INFINITY));
    timewarp->deadline = clock_seconds() + WIND_DOWN_SECONDS;
    return run_workers(timewarp);
}

/* Runs a stretch and settles it. */
static enum halt speculate(struct timewarp *timewarp, double bound)
{
    struct world *world = timewarp->world;
    prepare_stretch(timewarp, bound);
    enum halt halt = run_workers(timewarp);
    timewarp->halted_at = clock_seconds();
    timewarp->has_paused = halt == HALT_PAUSE;
    if (timewarp->has_paused)
        halt = wind_down(timewarp);
    if (halt == HALT_FAILURE ||
        (halt != HALT_NONE && !world_each(world, undo_speculation, timewarp))) {
        disown_speculation(timewarp);
        return HALT_FAILURE;
    }
    return bridge_meet(world) && settle(timewarp, halt) ? halt : HALT_FAILURE;
}

static void balance(struct timewarp *timewarp)
{
    const double began = clock_seconds();
    const bool is_wanted = timewarp->has_paused && began < timewarp->pause_at;
    if (began < (is_wanted ? timewarp->reviews.earliest : timewarp->reviews.due))
        return;
    const uint16_t *owners = review(timewarp);
    if (owners)
        rebind(timewarp->world, owners);
    review_schedule(timewarp, began, owners != NULL);
}

void timewarp_advance_for(struct timewarp *timewarp, double bound, double seconds)
{
    struct world *world = timewarp->world;
    const bool has_room = world->standing.room > WORKING_MEMORY;
    const double began = clock_seconds();
    timewarp->pause_at = began + seconds;
    const enum halt halt = has_room ? speculate(timewarp, bound) : HALT_MEMORY;
    if (halt <= HALT_PAUSE)
        balance(timewarp);
    if (halt == HALT_HELD)
        sequential_run_held(world, bound, &timewarp->turns, began, timewarp->halted_at);
    if (halt != HALT_MEMORY)
        return;

    /* The sequential kernel needs the least memory, so it has the last word on the limit. */
    if (!has_room && timewarp->halt != HALT_MEMORY && !settle(timewarp, HALT_MEMORY))
        return;
    sequential_run_lean(world, bound, &timewarp->turns);
}

/* Those that leave must keep no memory, which the rest may come to need. Settling as if it were
 * short frees it, and also sends each event to its LP's new worker. */
void timewarp_change_shift(struct timewarp *timewarp, const uint16_t *owners, uint32_t workers)
{
    struct world *world = timewarp->world;
    const uint32_t before = world->worker_count;
    memcpy(world->owners, owners, world->plan.lps * sizeof *owners);
    if (workers > before)
        world_set_workers(world, workers);
    if (!(workers < before ? settle(timewarp, HALT_MEMORY) : world_each(world, requeue_all, NULL)))
        return;
    world_list_lps(world);
    world_set_workers(world, workers);
    world_each(world, worker_gather_events, NULL);
    for (uint32_t i = 0; i < world->thread_count; i++) {
        atomic_store_explicit(&world->clocks[i].time, INFINITY, memory_order_relaxed);
        timewarp->runners[i].throttle.began = clock_seconds();
    }
    reviews_change_shift(timewarp, before == 1);
}

double timewarp_latest(const struct timewarp *timewarp)
{
    const struct world *world = timewarp->world;
    double latest = -INFINITY;
    for (uint32_t at = 0; at < world->own_count; at++)
        latest = fmax(latest, world_lp(world, world_own_lp(world, at))->core.last.time);
    return latest;
}
