#include "engine/state/rollback.h"

#include "engine/kernel/worker.h"
#include "engine/state/patch.h"

void save_uncommon(struct worker *worker, struct lp *lp, const struct event *event)
{
    if (!lp->checkpoints) {
        const size_t heap_bytes = heap_snapshot_size(lp->heap);
        if (worker->world->state_bytes + heap_bytes <= SMALL_LP) {
            heap_save(lp->heap, save_whole(worker, lp, event, heap_bytes));
            return;
        }
    }
    const size_t taken = checkpoint_prepare(worker, lp, event);
    save_in_journal(worker, lp, event);
    if (taken)
        history_add_weight(&worker->history, taken);
}

void saved_state_drain(struct worker *worker)
{
    checkpoints_drain(worker);
    stores_drain(worker);
    history_drain(&worker->history);
    chunk_pool_drain(&worker->chunks);
}

struct aside callback_set_aside(struct worker *worker)
{
    const struct aside aside = {worker->handle, worker->lp, worker->event,
                                atomic_load_explicit(&worker->place, memory_order_relaxed),
                                this_undo.is_on};
    this_undo.is_on = false;
    return aside;
}

void callback_take_up(struct worker *worker, const struct aside *aside)
{
    this_undo.is_on = aside->logs;
    this_undo.segment.size = 0; /* replay may have pointed it at another LP */
    worker->handle = aside->handle;
    worker->lp = aside->lp;
    worker->event = aside->event;
    worker_move(worker, aside->place);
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

static void send_notes(struct worker *worker, struct record *record)
{
    for (struct event *note = record_notes(record); (void *)note < record_end(record);
         note = (struct event *)event_after(note)) {
        if (event_kind(note) == EVENT_DATA)
            rows_strike_out(note);
        else
            worker_forward(worker, note, note + 1);
    }
}

static void requeue(struct worker *worker, const struct record *record, const struct event *event)
{
    const char *payload = record->saving == SAVED_IN_JOURNAL ? journal_mark(record) + sizeof *event
                                                             : (const char *)(record + 1);
    worker_forward(worker, event, payload);
    worker_discount(worker, event);
}

struct record *find_record(const struct lp *lp, const struct event *key, uint64_t seed)
{
    const struct lp_core *core = &lp->core;
    for (; !event_same(&core->last, key); core = &core->history->before)
        if (event_before(&core->last, key, seed))
            return NULL;
    return core->history;
}

static const struct record *first_copied_event(const struct lp *lp, const struct event *key,
                                               uint64_t seed)
{
    const struct record *first = NULL;
    for (const struct lp_core *core = &lp->core; !event_before(&core->last, key, seed);
         core = &core->history->before)
        if (core->history->saving <= SAVED_IN_JOURNAL)
            first = core->history;
    return first;
}

/* The state is restored once, to before the first undone event that has a copy. The visits and the
 * logged events before that one are then undone one by one. */
void roll_back(struct worker *worker, struct lp *lp, struct event key)
{
    const uint64_t seed = worker->world->plan.seed;
    if (event_before(&lp->core.last, &key, seed))
        return;
    const struct record *restore_at = first_copied_event(lp, &key, seed);
    bool has_restored = false;
    do {
        struct record *record = lp->core.history;
        const struct event event = lp->core.last;
        send_notes(worker, record);
        if (record->saving != SAVED_VISIT)
            requeue(worker, record, &event);
        has_restored |= record->saving != SAVED_VISIT;
        lp->core = record->before;

        if (record == restore_at) {
            restore(worker, lp, record, round_up(event.size, 8));
            restore_at = NULL;
        } else if (!restore_at && record->saving == SAVED_STORES) {
            stores_undo(lp, record);
        } else if (!restore_at && record->saved_size) {
            patches_apply((char **)(record + 1) + 1, record->saved_size - sizeof(char *));
            checkpoints_forget_after(worker, lp, &event, journal_mark(record));
        }
        atomic_store_explicit(&record->time, -INFINITY, memory_order_release);
    } while (!event_before(&lp->core.last, &key, seed));
    worker->restores += has_restored;
    worker->rollbacks++;
}
