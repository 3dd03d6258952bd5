/* The optimistic kernel's event loop. Stragglers, anti-messages and notices go through the queue
 * like any event and take effect at its front, so receiving one touches no LP. */
#include "engine/kernel/worker.h"
#include "engine/sharing/visit.h"
#include "engine/sharing/window.h"
#include "engine/state/rollback.h"
#include "engine/timewarp/runner.h"

enum verdict { RUN, LOOK_AGAIN, WAIT };

/* Posts the event to its own worker, so that it comes back as a straggler. */
static void put_off(struct worker *worker, const struct event *event)
{
    queue_pop(&worker->queue);
    copy_words(outbox_add(&worker->outbox, worker->index, *event) + 1, event + 1,
               round_up(event->size, 8));
}

static void go_back(struct worker *worker, struct runner *runner, struct lp *lp,
                    const struct event *key, double from)
{
    if (key->target == runner->hold.event.target)
        runner->hold.why = TRAP_NONE;
    throttle_note_rollback(&runner->throttle, from - key->time);
    roll_back(worker, lp, *key);
}

/* A straggler runs straight after its rollback, before a visitor can get ahead of it again. */
static enum verdict examine(struct worker *worker, struct runner *runner, struct lp *lp,
                            const struct event **front)
{
    const uint64_t seed = worker->world->plan.seed;
    const struct event *event = *front;
    struct hold *hold = &runner->hold;
    if (event_kind(event) == EVENT_NOTICE) {
        queue_pop(&worker->queue);
        if (notice_applies(lp, event, seed))
            go_back(worker, runner, lp, event, runner->reached);
        return LOOK_AGAIN;
    }
    if (event_kind(event) == EVENT_ANTI) {
        if (!find_record(lp, event, seed))
            return WAIT; /* its twin is still in the mail */
        go_back(worker, runner, lp, event, lp->core.last.time);
        return LOOK_AGAIN;
    }
    if (event_before(event, &lp->core.last, seed)) {
        go_back(worker, runner, lp, event, lp->core.last.time);
        event = *front = queue_front(&worker->queue); /* the same: all that was added is later */
    }
    if (hold->why != TRAP_NONE && !event_before(event, &hold->event, seed)) {
        if (event_same(event, &hold->event) && event_same(&lp->core.last, &hold->after))
            return WAIT;
        hold->why = TRAP_NONE;
    }
    if (worker->world->plan.shake && weft_index(&runner->shaker, 8) == 0) {
        put_off(worker, event);
        return LOOK_AGAIN;
    }
    return RUN;
}

/* When a visitor rolls a host back, the anti-messages for what the host had sent to itself go by
 * mail. Such an event may point into the heap that was undone, and must not run. So the visitor
 * posts before it frees the host, and the host's worker collects after it has locked it. */
static void release(struct worker *worker, struct runner *runner)
{
    if (visitor_of(worker)->has_undone_host)
        runner_post_mail(worker, runner);
    visits_end(worker);
}

HOT_INLINE void run_event(struct worker *worker, struct runner *runner, struct lp *lp,
                          const struct event *event, bool shares, bool observed)
{
    const double began = observed ? clock_seconds() - worker->stalled_seconds : 0;
    save_before(worker, lp, event);
    queue_pop(&worker->queue);
    worker_prefetch(worker, !shares); /* an unlocked LP's journal may not even be read */
    worker_count(worker, event);
    if (shares && visitor_of(worker)->window) {
        worker->event = event;
        window_visit_leases(worker);
    }
    worker_handle(worker, lp, event);
    save_after(worker);
    if (shares)
        visits_note(worker);
    if (UNLIKELY(worker->rows.size))
        rows_keep_pending(worker, &runner->rows);
    history_close(&worker->history, event);
    if (shares)
        visits_record(worker);
    if (observed)
        observer_add(&runner->observer, event->target, lp->core.history,
                     clock_seconds() - worker->stalled_seconds - began);
}

HOT_INLINE void run_events(struct worker *worker, struct runner *runner, bool shares, bool observed)
{
    const struct world *world = worker->world;
    const double horizon = runner->horizon;
    const bool wary = runner->hold.why != TRAP_NONE || world->plan.shake;

    for (; runner->allowance; runner->allowance--) {
        const struct event *event = queue_front(&worker->queue);
        if (UNLIKELY(!event || event->time > horizon))
            return;
        struct lp *lp = world_lp(world, event->target);
        if (shares && !visits_begin(worker, lp, event))
            return;
        enum verdict verdict = RUN;
        if (shares && worker_collect_mail(worker))
            verdict = LOOK_AGAIN;
        else if (UNLIKELY(event->time <= lp->core.last.time || event_kind(event) != EVENT_PLAIN ||
                          wary))
            verdict = examine(worker, runner, lp, &event);
        if (LIKELY(verdict == RUN))
            run_event(worker, runner, lp, event, shares, observed);
        if (shares)
            release(worker, runner);
        if (UNLIKELY(verdict == WAIT))
            return;
    }
}

/* The usual case gets a copy of the loop that knows nothing of sharing or observing. */
void runner_speculate(struct worker *worker)
{
    struct runner *runner = runner_of(worker);
    const bool shares = worker->world->sharing != NULL;
    if (shares || runner->observer.is_on)
        run_events(worker, runner, shares, runner->observer.is_on);
    else
        run_events(worker, runner, false, false);
}

void runner_hold(struct worker *worker, enum trap why)
{
    /* Without an open record it was the saving that failed, and the event is still queued. */
    const struct event event = worker->history.open ? *worker->event : *queue_front(&worker->queue);
    const bool shares = worker->world->sharing != NULL;
    struct lp *lp = world_lp(worker->world, event.target);
    if (shares)
        visits_abandon(worker);
    if (worker->history.open) {
        save_after(worker);
        history_close(&worker->history, &event);
        roll_back(worker, lp, event);
    }
    if (why != TRAP_GIVE_WAY)
        runner_of(worker)->hold =
            (struct hold){why, event, lp->core.last, shares && !event_same(&event, worker->gvt)};
    if (shares)
        release(worker, runner_of(worker));
}
