/* Saving an LP by a log of the event's stores, which needs the instrumented copy of the model. For
 * whoever holds the LP. */
#ifndef ENGINE_STATE_STORES_H
#define ENGINE_STATE_STORES_H

#include "engine/state/checkpoint.h"
#include "mm/undo.h"

/* Prepares the calling thread's log, which is off. */
void stores_attach(struct worker *worker);

/* Keeps the bytes if they are the running LP's, and says so. Those of a host are saved by the
 * visit, and any others are against the rules. */
bool stores_keep_own(struct worker *worker, const void *address, size_t size);

/* Opens the event's record, and turns the log on. The record saves the payload, and then the place
 * of the note that will hold the log. */
HOT_INLINE void stores_begin(struct worker *worker, struct lp *lp, const struct event *event)
{
    const size_t payload = round_up(event->size, 8);
    char *saved = history_open(&worker->history, lp, event, SAVED_STORES, payload + sizeof(size_t));
    if (payload)
        copy_words(saved, event + 1, payload);
    checkpoint_seal(lp);
    this_undo.cursor = worker->stores;
    this_undo.state.start = (uintptr_t)lp_state(lp);
    this_undo.random.start = (uintptr_t)&lp->core.random;
    this_undo.segment.size = this_undo.bulk = 0;
    this_undo.is_on = true;
}

static inline size_t *stores_place(const struct record *record)
{
    return (size_t *)((char *)(record + 1) + record->saved_size) - 1;
}

/* Turns the log off, and moves it to the open record. */
HOT_INLINE void stores_end(struct worker *worker)
{
    struct history *history = &worker->history;
    const size_t bytes = (size_t)(this_undo.cursor - worker->stores) * sizeof(uint64_t);
    this_undo.is_on = false;
    struct event *note =
        history_note(history, (struct event){.stamp = EVENT_DATA, .size = (uint32_t)bytes});
    copy_words(note + 1, worker->stores, bytes);
    *stores_place(history->open) = (size_t)((char *)note - (char *)history->open);
    const size_t weight = bytes - (this_undo.bulk < bytes ? this_undo.bulk : bytes) / 8 * 7;
    history->open_lp->habit.logged += (uint32_t)(weight < 1 << 24 ? weight : 1 << 24);
}

/* Puts back what the record's event overwrote. Later events must have been undone. */
void stores_undo(struct lp *lp, const struct record *record);

/* Returns the memory of the worker's log to the arena. For its own thread. */
void stores_drain(struct worker *worker);

#endif
