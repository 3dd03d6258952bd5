#include "engine/state/rollback.h"

void save_uncommon(struct worker *worker, struct lp *lp, const struct event *event,
                   const struct event *gvt, double thrift)
{
    if (!lp->checkpoints) {
        const size_t heap_bytes = heap_snapshot_size(lp->heap);
        if (worker->world->state_bytes + heap_bytes <= SMALL_LP) {
            heap_save(lp->heap, save_whole(worker, lp, event, heap_bytes));
            return;
        }
    }
    const size_t taken = checkpoint_prepare(worker, lp, event, gvt, thrift);
    save_in_journal(worker, lp, event);
    if (taken)
        history_add_weight(&worker->history, taken);
}

static char *journal_mark(const struct record *record)
{
    return *(char *const *)(record + 1);
}

static void restore(struct worker *worker, struct lp *lp, const struct record *record,
                    size_t payload)
{
    if (record->saving == SAVED_IN_JOURNAL) {
        checkpoint_restore(worker, lp, journal_mark(record));
        return;
    }
    const char *saved = (const char *)(record + 1) + payload;
    const size_t state = worker->world->state_bytes;
    checkpoints_drop(worker, lp);
    memcpy(lp_state(lp), saved, state);
    heap_restore(lp->heap, saved + state, record->saved_size - payload - state);
}

static void undo_effects(struct worker *worker, struct record *record, const struct event *event)
{
    for (struct event *note = record_notes(record); (void *)note < record_end(record);
         note = (struct event *)event_after(note)) {
        if (event_kind(note) == EVENT_ANTI)
            worker_route(worker, *note);
        else
            rows_strike_out(note);
    }
    const char *payload = record->saving == SAVED_IN_JOURNAL ? journal_mark(record) + sizeof *event
                                                             : (const char *)(record + 1);
    copy_words(worker_route(worker, *event) + 1, payload, round_up(event->size, 8));
    record->time = -INFINITY;
}

void roll_back(struct worker *worker, struct lp *lp, struct event key)
{
    const uint64_t seed = worker->world->plan.seed;
    struct record *record = NULL;
    size_t payload = 0;
    while (!event_before(&lp->core.last, &key, seed)) {
        record = lp->core.history;
        payload = round_up(lp->core.last.size, 8);
        undo_effects(worker, record, &lp->core.last);
        lp->core = record->before;
        worker->undone++;
    }
    if (!record)
        return;
    restore(worker, lp, record, payload);
    worker->history.has_undone = true;
    worker->rollbacks++;
}
