/* Saving a large LP now and then, with a journal of the events since. To restore a state, load the
 * checkpoint before it and replay the journal up to it. For whoever holds the LP. */
#ifndef ENGINE_STATE_CHECKPOINT_H
#define ENGINE_STATE_CHECKPOINT_H

#include "engine/kernel/world.h"

/* The types of the entries in a journal that are not events. */
enum journal_entry {
    JOURNAL_READS,  /* what the event before it found in other LPs */
    JOURNAL_WRITES, /* patches: what a guest left in this one */
};

static inline bool journal_entry_is(const struct event *entry, enum journal_entry type)
{
    return entry && event_kind(entry) == EVENT_DATA && entry->type == type;
}

/* Gives the worker first guesses at the costs that it will measure. */
void checkpoints_init(struct worker *worker);

/* Makes room for `event` in the LP's journal, by a new checkpoint if one is due, and frees those
 * that no rollback can reach. Returns the bytes that it took. The worker's `thrift` is twice the
 * cost of copying a byte, over the expected cost of replay that one more event in a journal brings.
 * It leaves by TRAP_LIMIT, with the LP as it was, if a checkpoint does not fit. */
size_t checkpoint_prepare(struct worker *worker, struct lp *lp, const struct event *event);

HOT_INLINE bool checkpoint_is_prepared(const struct lp *lp, const struct event *event)
{
    return lp->journal_room >= event_bytes(event);
}

/* Writes `event` in the journal, and returns its place there. */
HOT_INLINE char *checkpoint_note(struct lp *lp, const struct event *event)
{
    char *mark = lp->journal;
    lp->journal += event_bytes(event);
    lp->journal_room -= (uint32_t)event_bytes(event);
    event_copy(mark, event);
    return mark;
}

/* Ends the journal, for a change that replay could not repeat. */
static inline void checkpoint_seal(struct lp *lp)
{
    lp->journal = NULL;
    lp->journal_room = 0;
}

/* Space for an entry of `size` bytes. If there is none, it seals the journal and returns NULL. */
char *checkpoint_add(struct worker *worker, struct lp *lp, enum journal_entry type, size_t size);

/* For a visit that has been undone: forgets the checkpoints that hold its writes, and takes the
 * journal back to `mark`, where it ended before. */
void checkpoints_forget_after(struct worker *worker, struct lp *lp, const struct event *key,
                              char *mark);

/* Puts the LP's state and heap back as before the event at `mark`, and forgets what came after. */
void checkpoint_restore(struct worker *worker, struct lp *lp, char *mark);

/* For when no record refers to them any more. */
void checkpoints_drop(struct worker *worker, struct lp *lp);

/* The same, but keeps the one whose journal goes on. */
void checkpoints_sweep(struct worker *worker, struct lp *lp);

/* Returns the worker's spare checkpoints to the arena. */
void checkpoints_drain(struct worker *worker);

#endif
