/* Saving a large LP now and then, with a journal of the events since. To restore a state, load the
 * checkpoint before it and replay the journal up to it. For the worker that has the LP. */
#ifndef ENGINE_STATE_CHECKPOINT_H
#define ENGINE_STATE_CHECKPOINT_H

#include "engine/kernel/world.h"

/* A place in a journal: the state just before the event there. */
struct mark {
    struct checkpoint *checkpoint;
    size_t offset;
};

/* Writes `event` in the LP's journal, first taking a checkpoint if one is due. `thrift` is twice
 * the cost of copying a byte, over the expected cost of replay that one more event in a journal
 * brings. It leaves by TRAP_LIMIT, with nothing changed, if a checkpoint does not fit. */
struct mark checkpoint_note(struct worker *worker, struct lp *lp, const struct event *event,
                            const struct event *gvt, double thrift, size_t *bytes_taken);

/* Puts the LP's state and heap back as at `mark`, and forgets what came after. */
void checkpoint_restore(struct worker *worker, struct lp *lp, struct mark mark);

/* For when no record refers to them any more. */
void checkpoints_drop(struct lp *lp, struct arena *arena);

#endif
