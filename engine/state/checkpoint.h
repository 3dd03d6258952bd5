/* Saving a large LP now and then, with a journal of the events since. To restore a state, load the
 * checkpoint before it and replay the journal up to it. For the worker that has the LP. */
#ifndef ENGINE_STATE_CHECKPOINT_H
#define ENGINE_STATE_CHECKPOINT_H

#include "engine/kernel/world.h"

/* Makes room for `event` in the LP's journal, by a new checkpoint if one is due, and frees those
 * that no rollback can reach. Returns the bytes that it took. `thrift` is twice the cost of copying
 * a byte, over the expected cost of replay that one more event in a journal brings. It leaves by
 * TRAP_LIMIT, with the LP as it was, if a checkpoint does not fit. */
size_t checkpoint_prepare(struct worker *worker, struct lp *lp, const struct event *event,
                          const struct event *gvt, double thrift);

HOT_INLINE bool checkpoint_is_prepared(const struct lp *lp, const struct event *event)
{
    return lp->journal_room >= event_bytes(event);
}

/* Writes `event` in the journal, and returns its place there. */
HOT_INLINE char *checkpoint_note(struct lp *lp, const struct event *event)
{
    char *mark = lp->journal;
    lp->journal += event_bytes(event);
    lp->journal_room -= event_bytes(event);
    event_copy(mark, event);
    return mark;
}

/* Puts the LP's state and heap back as before the event at `mark`, and forgets what came after. */
void checkpoint_restore(struct worker *worker, struct lp *lp, char *mark);

/* For when no record refers to them any more. */
void checkpoints_drop(struct worker *worker, struct lp *lp);

/* Returns the worker's spare checkpoints to the arena. */
void checkpoints_drain(struct worker *worker);

#endif
