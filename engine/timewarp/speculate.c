/* The optimistic kernel's event loop. Stragglers and anti-messages go through the queue like any
 * event and take effect at its front, so receiving one touches no LP and rollbacks never nest. */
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

static enum verdict examine(struct worker *worker, struct runner *runner, struct lp *lp,
                            const struct event *event)
{
    struct hold *hold = &runner->hold;
    if (event_before(event, &lp->core.last, worker->world->plan.seed)) {
        if (event->target == hold->event.target)
            hold->why = TRAP_NONE;
        throttle_note_rollback(&runner->throttle, lp->core.last.time - event->time);
        roll_back(worker, lp, *event);
        return LOOK_AGAIN;
    }
    if (event_kind(event) == EVENT_ANTI)
        return WAIT; /* its twin is still in the mail */
    if (hold->why != TRAP_NONE && !event_before(event, &hold->event, worker->world->plan.seed)) {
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

void runner_speculate(struct worker *worker)
{
    const struct world *world = worker->world;
    struct runner *runner = runner_of(worker);
    const double horizon = runner->horizon;
    const bool wary = runner->hold.why != TRAP_NONE || world->plan.shake;

    for (; runner->allowance; runner->allowance--) {
        const struct event *event = queue_front(&worker->queue);
        if (UNLIKELY(!event || event->time > horizon))
            return;
        struct lp *lp = world_lp(world, event->target);
        if (UNLIKELY(event->time <= lp->core.last.time || event_kind(event) == EVENT_ANTI ||
                     wary)) {
            const enum verdict verdict = examine(worker, runner, lp, event);
            if (verdict == WAIT)
                return;
            if (verdict == LOOK_AGAIN)
                continue;
        }
        save_before(worker, lp, event, &runner->gvt.value, runner->throttle.thrift);
        queue_pop(&worker->queue);
        worker_prefetch(worker);
        worker->processed++;
        worker_handle(worker, lp, event);
        if (UNLIKELY(worker->rows.size))
            rows_keep_pending(worker, &runner->rows);
        history_close(&worker->history, event);
    }
}

void runner_hold(struct worker *worker, enum trap why)
{
    /* Without an open record it was the saving that failed, and the event is still queued. */
    const struct event event = worker->history.open ? *worker->event : *queue_front(&worker->queue);
    struct lp *lp = world_lp(worker->world, event.target);
    if (worker->history.open) {
        history_close(&worker->history, &event);
        roll_back(worker, lp, event);
    }
    runner_of(worker)->hold = (struct hold){why, event, lp->core.last};
}
