#include "engine/state/rollback.h"

void save_uncommon(struct worker *worker, struct lp *lp, const struct event *event,
                   const struct event *gvt, double thrift)
{
    struct history *history = &worker->history;
    const size_t state_bytes = worker->world->state_bytes;
    const size_t size = lp->checkpoints ? SIZE_MAX : state_bytes + heap_snapshot_size(lp->heap);
    if (size <= SMALL_LP) {
        void *saved = history_open(history, lp, event, SAVED_WHOLE, size);
        heap_save(lp->heap, mempcpy(saved, lp_state(lp), state_bytes));
        return;
    }
    const size_t taken = checkpoint_prepare(worker, lp, event, gvt, thrift);
    save_in_journal(worker, lp, event);
    if (taken)
        history_add_weight(history, taken);
}

static void restore(struct worker *worker, struct lp *lp, const struct record *record,
                    const void *saved)
{
    if (record->saving == SAVED_BY_CHECKPOINT) {
        checkpoint_restore(worker, lp, *(char *const *)saved);
        return;
    }
    const size_t state_bytes = worker->world->state_bytes;
    checkpoints_drop(lp, &worker->arena);
    memcpy(lp_state(lp), saved, state_bytes);
    heap_restore(lp->heap, (const char *)saved + state_bytes, record->saved_size - state_bytes);
}

static void undo_effects(struct worker *worker, struct record *record, const struct event *event)
{
    for (struct event *note = record_notes(record, event); (void *)note < record_end(record);
         note = (struct event *)event_after(note)) {
        if (event_kind(note) == EVENT_ANTI)
            worker_route(worker, *note);
        else
            rows_strike_out(note);
    }
    copy_words(worker_route(worker, *event) + 1, record + 1, round_up(event->size, 8));
    record->time = -INFINITY;
}

void roll_back(struct worker *worker, struct lp *lp, struct event key)
{
    const uint64_t seed = worker->world->plan.seed;
    struct record *record = NULL;
    const void *saved = NULL;
    while (!event_before(&lp->core.last, &key, seed)) {
        record = lp->core.history;
        saved = record_saved(record, &lp->core.last);
        undo_effects(worker, record, &lp->core.last);
        lp->core = record->before;
        worker->undone++;
    }
    if (!record)
        return;
    restore(worker, lp, record, saved);
    worker->history.has_undone = true;
    worker->rollbacks++;
}
