#include "engine/conservative/walker.h"

#include <sched.h>

#include "engine/kernel/guard.h"
#include "engine/kernel/jobs.h"

enum {
    LARGEST_BATCH = 4096,
    TRICKLE = 2048, /* bytes of trail in ROUND_SECONDS */
    NAP = 1000,     /* microseconds */
};

static const double BATCH_SECONDS = 15e-6;
static const double ROUND_SECONDS = 1e-3;
static const double STALLED_SECONDS = 1;

static struct walker *walker_of(const struct worker *worker)
{
    return &((struct conservative *)worker->world->job_data)->walkers[worker->index];
}

static void run_events(struct worker *worker)
{
    const struct world *world = worker->world;
    struct walker *walker = walker_of(worker);
    const double horizon = walker->horizon;
    const size_t limit = walker->trail_limit;

    /* The caller has found the first to be safe. */
    const struct event *event = queue_front(&worker->queue);
    for (uint32_t left = walker->batch;;) {
        queue_pop(&worker->queue);
        worker_prefetch(worker, false);
        worker_handle(worker, world_lp(world, event->target), event);
        worker_count(worker, event);
        trail_add(&walker->trail, worker, event);
        if (UNLIKELY(--left == 0 || worker->has_stopped || trail_size(&walker->trail) > limit ||
                     world_interrupted(world)))
            return;
        event = queue_front(&worker->queue);
        if (UNLIKELY(!event || event->time >= horizon))
            return;
    }
}

static void end_at_event(struct worker *worker, struct walker *walker, enum trap trap)
{
    struct world *world = worker->world;
    walker->has_ended = true;
    walker->trap = trap;
    walker->end = event_as(*worker->event, EVENT_PLAIN, 0);
    worker->event = &walker->end;
    queue_add(&worker->queue, walker->end);

    const struct event *known = atomic_load(&world->cutoff);
    while ((!known || event_before(&walker->end, known, world->plan.seed)) &&
           !atomic_compare_exchange_weak(&world->cutoff, &known, &walker->end))
        ;
}

/* Returns the clock at its end. */
static double run_batch(struct worker *worker, struct walker *walker, double began)
{
    const uint64_t processed = worker->processed;
    const size_t trail = trail_size(&walker->trail);
    const enum trap trap = guard_run(worker, run_events);
    if (trap == TRAP_EXHAUSTED)
        guard_leave(worker, trap);
    if (trap != TRAP_NONE || worker->has_stopped)
        end_at_event(worker, walker, trap);

    const double now = clock_seconds();
    const double fitting = (double)(worker->processed - processed) * BATCH_SECONDS / (now - began);
    walker->batch = 1 + (uint32_t)fmin(fmin(fitting, 2.0 * walker->batch), LARGEST_BATCH);
    if (worker->world->plan.shake)
        walker->batch = 1 + weft_index(&walker->shaker, 16);
    walker->unreported += trail_size(&walker->trail) - trail;
    worker->busy_seconds += now - began;
    return now;
}

/* Its clock is its next event, or the earliest that mail could bring. */
static void post_and_promise(const struct conservative *kernel, struct worker *worker,
                             struct walker *walker)
{
    const struct world *world = worker->world;
    for (uint32_t i = 0; i < worker->outbox.count; i++)
        gvt_note_mail(&walker->gvt, worker, worker->outbox.addressed[i]);
    outbox_post(&worker->outbox);

    const struct event *front = queue_front(&worker->queue);
    const double clock = fmin(front ? front->time : INFINITY, fmin(walker->safe, kernel->bound));
    if (promises_publish(&kernel->promises, worker->index, clock + world->plan.lookahead))
        world_ring(world);
}

/* False when the stretch is over. */
static bool keep_up(struct conservative *kernel, struct worker *worker, struct walker *walker,
                    double now)
{
    struct world *world = worker->world;
    const bool round_ended = gvt_look(&kernel->gvt, &walker->gvt, worker);
    if (world->plan.shake && weft_index(&walker->shaker, 8) == 0)
        sched_yield();
    post_and_promise(kernel, worker, walker);
    const double safe =
        fmax(promises_least(&kernel->promises), walker->gvt.value.time + world->plan.lookahead);
    if (safe > walker->safe)
        worker_ring_on(worker);
    walker->safe = safe;
    worker_collect_mail(worker);
    if (round_ended) {
        trail_commit(&walker->trail, worker, &walker->gvt.value);
        gvt_show_progress(&walker->gvt, worker);
    }
    if (walker->gvt.value.time >= kernel->bound)
        return false;
    if (walker->gvt.owes_report) {
        gvt_report(&kernel->gvt, &walker->gvt, worker);
        walker->unreported = 0;
        walker->reported_at = now;
    }
    if (walker->has_ended && event_same(&walker->end, &walker->gvt.value))
        world_halt(world, HALT_HELD);
    if (world_interrupted(world) && (kernel->deadline == INFINITY || now > kernel->deadline))
        world_halt(world, HALT_INTERRUPT);
    return atomic_load(&world->halt) == HALT_NONE;
}

/* A full trail waits for GVT. But a round never ends while a worker is in an endless loop, and the
 * stop that makes the loop moot may be this worker's to find. So it then goes on slowly. */
static bool has_room(const struct conservative *kernel, struct walker *walker, double now)
{
    walker->trail_limit = kernel->trail_limit;
    if (trail_size(&walker->trail) <= kernel->trail_limit)
        return true;
    if (now - walker->reported_at < STALLED_SECONDS)
        return false;
    walker->reported_at += ROUND_SECONDS;
    walker->trail_limit = trail_size(&walker->trail) + TRICKLE;
    return true;
}

/* An event at exactly the safe time waits, since mail for that time may go before it. */
static bool may_run(const struct conservative *kernel, struct walker *walker,
                    const struct event *front, double now)
{
    const struct event *cutoff = atomic_load(&kernel->world->cutoff);
    if (walker->has_ended || front->time >= kernel->bound || (cutoff && front->time > cutoff->time))
        return false;
    walker->horizon = fmin(walker->safe, kernel->bound);
    return (front->time < walker->safe || event_same(front, &walker->gvt.value)) &&
           has_room(kernel, walker, now);
}

/* For a worker that cannot run. Promises alone would take a step for every lookahead up to its next
 * event, so it asks for rounds until one has heard all that it has to say. */
static bool needs_round(const struct conservative *kernel, const struct walker *walker,
                        const struct event *front, const struct waiter *waiter)
{
    const struct gvt_view *view = &walker->gvt;
    const bool is_near = front->time >= walker->safe && front->time < kernel->bound &&
                         front->time < walker->safe + kernel->world->plan.lookahead;
    return (!is_near || wait_is_long(waiter)) &&
           (view->posted.time < INFINITY || !event_same(front, &view->reported));
}

void walker_work(struct worker *worker)
{
    const struct world *world = worker->world;
    struct conservative *kernel = world->job_data;
    struct walker *walker = walker_of(worker);
    struct waiter waiter = worker_waiter(worker, NAP);
    worker->role = ROLE_SAFE;

    double now = walker->reported_at = clock_seconds();
    while (keep_up(kernel, worker, walker, now)) {
        const struct event *next = queue_front(&worker->queue);
        const struct event front = next ? *next : EVENT_NEVER;
        bool wants_round = false;
        if (may_run(kernel, walker, &front, now)) {
            wait_end(&waiter);
            now = run_batch(worker, walker, clock_seconds());
            wants_round = walker->unreported >= kernel->trail_limit / 4 ||
                          now - walker->reported_at > ROUND_SECONDS;
        } else {
            wants_round = needs_round(kernel, walker, &front, &waiter);
            if (!wants_round || walker->gvt.phase % 2)
                wait_a_little(&waiter);
            if (wait_is_long(&waiter))
                now = clock_seconds();
        }
        if (wants_round)
            gvt_request(&kernel->gvt, &walker->gvt, world);
    }
    wait_end(&waiter);
}
