/* Running an event so that it can be undone, and undoing it. For whoever holds the LP.
 *
 * A small LP is copied into the log before every event. A large one keeps checkpoints. On the
 * instrumented copy of a model, any may log its stores instead. */
#ifndef ENGINE_STATE_ROLLBACK_H
#define ENGINE_STATE_ROLLBACK_H

#include "engine/state/checkpoint.h"
#include "engine/state/habit.h"
#include "engine/state/stores.h"

enum { SMALL_LP = 640 }; /* bytes of state and heap */

void save_uncommon(struct worker *worker, struct lp *lp, const struct event *event);

/* Returns the space for the heap's snapshot. */
HOT_INLINE void *save_whole(struct worker *worker, struct lp *lp, const struct event *event,
                            size_t heap_bytes)
{
    const size_t payload = round_up(event->size, 8);
    const size_t state = worker->world->state_bytes;
    char *saved =
        history_open(&worker->history, lp, event, SAVED_WHOLE, payload + state + heap_bytes);
    if (payload)
        copy_words(saved, event + 1, payload);
    copy_words(saved + payload, lp_state(lp), state);
    return saved + payload + state;
}

HOT_INLINE void save_in_journal(struct worker *worker, struct lp *lp, const struct event *event)
{
    char **mark = history_open(&worker->history, lp, event, SAVED_IN_JOURNAL, sizeof *mark);
    *mark = checkpoint_note(lp, event);
}

/* Opens the event's record. */
HOT_INLINE void save_before(struct worker *worker, struct lp *lp, const struct event *event)
{
    if (worker->world->plan.state != STATE_COPY && habit_logs(worker, lp))
        stores_begin(worker, lp, event);
    else if (LIKELY(!lp->heap && worker->world->state_bytes <= SMALL_LP))
        save_whole(worker, lp, event, 0);
    else if (LIKELY(checkpoint_is_prepared(lp, event)))
        save_in_journal(worker, lp, event);
    else
        save_uncommon(worker, lp, event);
}

/* Call when the handler has returned or been left, before the rows are noted. */
HOT_INLINE void save_after(struct worker *worker)
{
    if (this_undo.is_on)
        stores_end(worker);
}

/* Returns the worker's spare checkpoints, pages and chunks to the arena. For its own thread. */
void saved_state_drain(struct worker *worker);

/* A callback that is set aside while its worker rolls other LPs back, since replay makes callbacks
 * of its own. */
struct aside {
    struct weft_lp handle;
    struct lp *lp;
    const struct event *event;
    enum place place;
    bool logs;
};

struct aside callback_set_aside(struct worker *worker);
void callback_take_up(struct worker *worker, const struct aside *aside);

/* The record of the event with this key, or of its visit, or NULL. `key` must not be before GVT. */
struct record *find_record(const struct lp *lp, const struct event *key, uint64_t seed);

/* Undoes the LP's events and the visits to it, from `key` on. The events return to their queue,
 * what they sent is cancelled, and their rows are struck out. `key` must not be before GVT. */
void roll_back(struct worker *worker, struct lp *lp, struct event key);

#endif
