#include "engine/kernel/world.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "engine/bridge/deal.h"
#include "engine/bridge/ranks.h"
#include "engine/forecast/survey.h"
#include "engine/kernel/guard.h"
#include "engine/kernel/home.h"
#include "engine/kernel/monitor.h"
#include "engine/run/shortage.h"
#include "engine/sharing/sharing.h"

/* Resident memory that no arena counts: a thread's stack and its allocator's records. */
enum { WORKER_OVERHEAD = 192 << 10 };

void outcome_fail(struct outcome *outcome, enum weft_status status, const char *format, ...)
{
    if (outcome->status != WEFT_OK)
        return;
    outcome->status = status;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(outcome->error, sizeof outcome->error, format, arguments);
    va_end(arguments);
}

void world_fail_short(const struct world *world)
{
    const int error = atomic_load_explicit(&world->budget.refusal, memory_order_relaxed);
    if (error == 0 || error == ENOMEM)
        outcome_fail(world->outcome, WEFT_NO_RESOURCES,
                     "the system is out of memory; free some, raise ulimit -v, lower --threads or "
                     "shrink the model");
    else
        outcome_fail(world->outcome, WEFT_NO_RESOURCES,
                     "cannot keep the LPs' shared memory in a memfd: %s; %s, or use --sync "
                     "sequential",
                     strerrordesc_np(error), shortage_advice(error, "allow memfd_create"));
}

/* A block is also refused, below the limit, when the system has none to give. */
static void fail_at_limit(const struct world *world, const char *what)
{
    if (atomic_load_explicit(&world->budget.refusal, memory_order_relaxed)) {
        world_fail_short(world);
        return;
    }
    const uint64_t limit = world->plan.memory_limit;
    const int shift = limit % (1U << 30) == 0 ? 30 : limit >> 20 ? 20 : 10;
    outcome_fail(
        world->outcome, WEFT_NO_RESOURCES,
        "%s more than the memory limit of %.6g%c; raise --memory-limit or shrink the model", what,
        ldexp((double)limit, -shift), " KMG"[shift / 10]);
}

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
        outcome_fail(outcome, WEFT_NO_RESOURCES, "the system is out of memory");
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
    fail_at_limit(world, what);
    world_free(world);
    return NULL;
}

void world_free(struct world *world)
{
    sharing_close(world);
    deal_free(world);
    if (world->balancer)
        balancer_free(world->balancer);
    for (uint32_t i = 0; world->workers && i < world->thread_count; i++)
        arena_close(&world->workers[i].arena);
    arena_close(&world->arena);
    if (world->placement)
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

const char *role_name(enum role role)
{
    static const char *const CALLBACKS[] = {
        [ROLE_INIT] = "init",      [ROLE_MEASURE] = "a measure",
        [ROLE_COUNT] = "a census", [ROLE_REPORT] = "a census report",
        [ROLE_FINISH] = "finish",  [ROLE_ASK] = "an ask",
    };
    return CALLBACKS[role];
}

struct event_name name_event(const struct plan *plan, uint32_t type, uint32_t sender)
{
    struct event_name name;
    if (type >= TYPE_LAYER && plan->layer.name_event)
        (void)snprintf(name.text, sizeof name.text, "%s from LP %u", plan->layer.name_event(type),
                       sender);
    else
        (void)snprintf(name.text, sizeof name.text, "an event of type %u from LP %u", type, sender);
    return name;
}

static void describe_callback(const struct worker *worker, char *text, size_t size)
{
    char time[NUMBER_SIZE];
    format_real(time, worker->handle.now);
    if (worker->world->plan.layer.is_stepped)
        (void)snprintf(text, size, "tick %s, in %s", time,
                       !worker->event                      ? role_name(worker->role)
                       : worker->event->type >= TYPE_LAYER ? "the step"
                                                           : "an event");
    else if (worker->event)
        (void)snprintf(
            text, size, "LP %u at time %s, in %s", worker->handle.id, time,
            name_event(&worker->world->plan, worker->event->type, worker->event->sender).text);
    else
        (void)snprintf(text, size, "LP %u at time %s, in %s", worker->handle.id, time,
                       role_name(worker->role));
}

void world_blame(struct world *world, const struct worker *worker, enum trap trap)
{
    struct outcome *outcome = world->outcome;
    if (trap == TRAP_EXHAUSTED) {
        world_fail_short(world);
        return;
    }
    if (trap == TRAP_EVICTED && world_interrupted(world)) {
        outcome_fail(outcome, WEFT_INTERRUPTED, "interrupted");
        return;
    }
    if (outcome->status == WEFT_OK)
        outcome->blamed = worker->handle.id + 1;
    char callback[160];
    describe_callback(worker, callback, sizeof callback);
    if (trap == TRAP_LIMIT) {
        char what[sizeof callback + 32];
        (void)snprintf(what, sizeof what, "%s: the run needs", callback);
        fail_at_limit(world, what);
    } else if (trap == TRAP_EVICTED) {
        outcome_fail(outcome, WEFT_MODEL_FAILED,
                     "%s: no return after %g s; look for an endless loop, or raise --event-timeout",
                     callback, world->plan.event_timeout);
    } else if (worker->role == ROLE_REPLAY) {
        outcome_fail(outcome, WEFT_MODEL_FAILED,
                     "%s: %s, but only when run a second time; does it use a global, or memory "
                     "that is not the LP's?",
                     callback, worker->message);
    } else {
        outcome_fail(outcome, WEFT_MODEL_FAILED, "%s: %s", callback, worker->message);
    }
}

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

void world_start_again(struct world *world, double sequential_from, bool for_stop)
{
    if (world_interrupted(world))
        outcome_fail(world->outcome, WEFT_INTERRUPTED, "interrupted");
    world->again = (struct again){true, for_stop, sequential_from};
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

struct worker *world_earliest(struct world *world, const struct event **event)
{
    struct worker *first = NULL;
    *event = NULL;
    for (uint32_t i = 0; i < world->worker_count; i++) {
        const struct event *front = worker_settled_front(&world->workers[i]);
        if (front && (!*event || event_before(front, *event, world->plan.seed))) {
            first = &world->workers[i];
            *event = front;
        }
    }
    return first;
}

void worker_forward(struct worker *worker, const struct event *header, const void *payload)
{
    copy_words(worker_route(worker, *header) + 1, payload, round_up(header->size, 8));
}

bool worker_collect_mail(struct worker *worker)
{
    struct chunk *chunks = inbox_collect(&worker->world->inboxes[worker->index]);
    queue_push_chunks(&worker->queue, chunks);
    return chunks != NULL;
}

void worker_gather_events(struct worker *worker)
{
    worker_collect_mail(worker);
    queue_front(&worker->queue);
}
