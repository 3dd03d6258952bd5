/* What a worker does between batches of events: mail, GVT, commit, and deciding how far to go. */
#include "engine/timewarp/runner.h"

#include "engine/bridge/rounds.h"
#include "engine/kernel/guard.h"
#include "engine/kernel/jobs.h"
#include "scheduler/tree.h"

enum {
    ROUND_BYTES = 96 << 10, /* of log between GVT rounds, so that the log stays in cache */
    LEAST_LOG = 384 << 10,
    LEAST_BRIDGED_LOG = 2 << 20, /* a round may have to cross a network */
    UNTRIMMED_BYTES = 16 << 20,
    SHORT_WAIT = 8,    /* checks; in a crowd even the first gives up the core */
    NAP = 1000,        /* microseconds; nobody rings when only a clock has moved */
    BRIDGED_NAP = 100, /* nor when a parcel has come */
};

static const double ROUND_SECONDS = 1e-3;

/* Every byte of log buys some freedom from the other workers' pauses, and those grow with the
 * model. Under a tight limit, the logs together get a quarter of the spare memory. */
static size_t log_limit(const struct timewarp *timewarp)
{
    const struct world *world = timewarp->world;
    const int64_t used = world->budget.limit - timewarp->spare_memory;
    const int64_t wanted =
        (world->bridge ? LEAST_BRIDGED_LOG : LEAST_LOG) + used / 8 / world->worker_count;
    const int64_t allowed = timewarp->spare_memory / 8 / world->worker_count;
    return (size_t)(wanted < allowed ? wanted : allowed);
}

void runner_post_mail(struct worker *worker, struct runner *runner)
{
    struct outbox *outbox = &worker->outbox;
    for (uint32_t i = 0; i < outbox->count; i++) {
        const uint32_t to = outbox->addressed[i];
        throttle_set_back(worker->world, to, gvt_note_mail(&runner->gvt, worker, to));
    }
    outbox_post(outbox);
}

/* Keeping up touches lines that other workers have written. Each takes as long as several events
 * to arrive, so they are all asked for at once. */
static void prefetch_news(const struct timewarp *timewarp, const struct worker *worker,
                          const struct runner *runner)
{
    const struct outbox *outbox = &worker->outbox;
    __builtin_prefetch(&timewarp->gvt.phase);
    prefetch_to_write(&outbox->inboxes[worker->index]);
    for (uint32_t i = 0; i < outbox->count; i++)
        prefetch_to_write(&outbox->inboxes[outbox->addressed[i]]);
    __builtin_prefetch(&worker->world->clocks[runner->throttle.laggard]);
    prefetch_to_write(&worker->world->clocks[worker->index]);
    prefetch_to_write(&timewarp->gvt.reports[worker->index]);
}

static void commit(struct worker *worker, struct runner *runner)
{
    rows_commit(worker, &runner->rows, &runner->gvt.value);
    history_commit(&worker->history, &runner->gvt.value);
    gvt_show_progress(&runner->gvt, worker);
}

/* For a review, a change of shift, or to trim heaps and old checkpoints once memory has doubled.
 * Never before GVT has moved: with long events or a busy machine, any time limit can pass before a
 * round has ended, and every stretch would then be undone. */
static bool wants_pause(const struct timewarp *timewarp, const struct worker *worker,
                        const struct runner *runner, double now)
{
    if (!event_before(&timewarp->opening, &runner->gvt.value, timewarp->world->plan.seed))
        return false;
    if (timewarp->deadline < INFINITY)
        return now > timewarp->deadline;
    const struct budget *budget = &timewarp->world->budget;
    const int64_t growth = timewarp->spare_memory - budget_room(budget);
    return now > timewarp->pause_at ||
           growth > budget->limit - timewarp->spare_memory + UNTRIMMED_BYTES ||
           review_is_due(&timewarp->reviews, &runner->observer, worker, now);
}

static enum halt reason_to_halt(const struct timewarp *timewarp, struct worker *worker,
                                struct runner *runner, double now)
{
    struct hold *hold = &runner->hold;
    if (world_interrupted(timewarp->world))
        return HALT_INTERRUPT;
    if (budget_room(&timewarp->world->budget) < timewarp->spare_memory / 4)
        return HALT_MEMORY;
    if (hold->why != TRAP_NONE && event_same(&hold->event, &runner->gvt.value)) {
        if (!hold->doubtful)
            return hold->why == TRAP_LIMIT ? HALT_MEMORY : HALT_HELD;
        hold->why = TRAP_NONE;
    }
    return wants_pause(timewarp, worker, runner, now) ? HALT_PAUSE : HALT_NONE;
}

/* False when the stretch is over. */
static bool keep_up(struct timewarp *timewarp, struct worker *worker, struct runner *runner,
                    double now)
{
    struct world *world = worker->world;
    if (world->bridge)
        rounds_receive(worker);
    const bool round_ended = gvt_look(&timewarp->gvt, &runner->gvt, worker);
    if (runner->gvt.owes_report)
        prefetch_to_write(&timewarp->gvt.reports[worker->index ? tree_parent(worker->index) : 0]);
    const bool dawdle = world->plan.shake && weft_index(&runner->shaker, 4) != 0;
    if (runner->gvt.owes_report || !dawdle)
        runner_post_mail(worker, runner);
    worker_collect_mail(worker);
    if (round_ended)
        commit(worker, runner);
    if (runner->gvt.value.time >= timewarp->bound)
        return false;
    if (runner->gvt.owes_report) {
        gvt_report(&timewarp->gvt, &runner->gvt, worker);
        runner->written_at_report = worker->history.written;
        runner->reported_at = now;
    }
    const enum halt reason = reason_to_halt(timewarp, worker, runner, now);
    if (world->bridge) {
        rounds_wish(world, reason);
        rounds_send(worker);
    } else if (reason != HALT_NONE) {
        world_halt(world, reason);
    }
    return atomic_load(&world->halt) == HALT_NONE;
}

/* It reads the whole log, so it gets a tenth of the time at most. */
static void tighten_log(struct worker *worker, struct runner *runner)
{
    const double began = clock_seconds();
    if (began < runner->tighten_at)
        return;
    history_tighten(&worker->history);
    runner->tighten_at = began + 10 * (clock_seconds() - began);
}

/* Past the log's limit only the slowest worker goes on, since its events soon commit. Past twice
 * the limit it gets one batch in a GVT round. */
static void plan_batch(const struct timewarp *timewarp, struct worker *worker,
                       struct runner *runner, const struct event *front, size_t limit)
{
    struct history *history = &worker->history;
    if (history->weight > limit)
        tighten_log(worker, runner);
    const double horizon =
        throttle_horizon(&runner->throttle, worker, front->time, history->weight <= limit);
    runner->horizon = horizon < timewarp->bound ? horizon : nextafter(timewarp->bound, -INFINITY);
    runner->allowance = runner->throttle.batch;
    if (worker->world->plan.shake)
        runner->allowance = 1 + weft_index(&runner->shaker, 64);
    if (history->weight > 2 * limit && !event_same(front, &runner->gvt.value))
        runner->allowance = 0;
    if (worker->world->bridge && rounds_are_halting(worker->world))
        runner->allowance = 0;
}

/* False if there was nothing that it could do. */
static bool run_batch(struct worker *worker, struct runner *runner)
{
    const uint32_t allowance = runner->allowance;
    const uint64_t processed = worker->processed;
    const enum trap trap = guard_run(worker, runner_speculate);
    if (worker->processed != processed)
        runner->reached = fmax(runner->reached, worker->handle.now);
    if (trap == TRAP_NONE)
        return runner->allowance != allowance;
    if (trap == TRAP_EXHAUSTED || worker->role == ROLE_REPLAY)
        guard_leave(worker, trap);
    runner_hold(worker, trap);
    return trap != TRAP_GIVE_WAY;
}

/* An idle worker asks for rounds until one has heard all that it has to say. */
static bool has_news(const struct worker *worker, const struct runner *runner,
                     const struct event *front)
{
    const struct gvt_view *view = &runner->gvt;
    return worker->outbox.count || view->posted.time < INFINITY ||
           !event_same(front, &view->reported) || front->stamp != view->reported.stamp;
}

void runner_work(struct worker *worker)
{
    struct timewarp *timewarp = worker->world->job_data;
    struct runner *runner = runner_of(worker);
    const struct world *world = worker->world;
    const size_t limit = log_limit(timewarp);
    const size_t round_bytes = limit / 4 < ROUND_BYTES ? limit / 4 : ROUND_BYTES;
    struct waiter waiter = worker_waiter(worker, world->bridge ? BRIDGED_NAP : NAP);
    worker->role = ROLE_SPECULATE;

    for (double now = clock_seconds(); keep_up(timewarp, worker, runner, now);) {
        const struct event *next = queue_front(&worker->queue);
        const struct event front = next ? *next : EVENT_NEVER;
        plan_batch(timewarp, worker, runner, &front, limit);

        bool wants_round = false;
        const bool may_run = front.time <= runner->horizon;
        const double before = may_run && waiter.checks ? clock_seconds() : now;
        if (may_run && run_batch(worker, runner)) {
            prefetch_news(timewarp, worker, runner);
            now = clock_seconds();
            worker->busy_seconds += now - before;
            observer_next_batch(&runner->observer);
            throttle_account(&runner->throttle, worker, now - before, front.time);
            wait_end(&waiter);
            wants_round = worker->history.written - runner->written_at_report >= round_bytes ||
                          now - runner->reported_at > ROUND_SECONDS;
        } else {
            /* A worker that the window holds back is usually let go within microseconds. */
            const bool needs_gvt = front.time >= timewarp->bound || may_run ||
                                   worker->history.weight > limit ||
                                   (wait_is_long(&waiter) && waiter.checks > SHORT_WAIT);
            wants_round = needs_gvt && has_news(worker, runner, &front);
            if (!wants_round || runner->gvt.phase % 2)
                wait_a_little(&waiter);
            if (wait_is_long(&waiter))
                now = clock_seconds();
        }
        if (wants_round)
            gvt_request(&timewarp->gvt, &runner->gvt, world);
    }
    wait_end(&waiter);
}
