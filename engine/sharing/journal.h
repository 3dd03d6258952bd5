/* Visits in journals, so that replay never repeats one. A host's journal gets the bytes that the
 * guest left. The visitor's gets the bytes that it found, and on replay it works on copies of
 * those. Where that will not do, the journal is sealed, and the LP's next event takes a checkpoint.
 */
#ifndef ENGINE_SHARING_JOURNAL_H
#define ENGINE_SHARING_JOURNAL_H

#include "engine/sharing/sharing.h"
#include "engine/state/patch.h"

/* Notes which shared bytes a call is about. Its pointer may have been worked out from an earlier
 * call's result, and on replay that is a copy. */
void journal_note_call(struct worker *worker, size_t offset);

/* These two are for the event that has just run. */
void journal_reads(struct worker *worker);
void journal_writes(struct worker *worker, const struct host *host);

/* Before an event is replayed: makes the copies, if `next` is its entry. It may be NULL. */
void journal_load_reads(struct worker *worker, const struct event *next);

/* The offset that the call had when it was noted, or else `offset`. */
size_t journal_repeat_call(struct worker *worker, size_t offset);

/* The copy of these bytes, unless they are the LP's own. */
char *journal_stand_in(struct worker *worker, char *bytes, size_t size);

static inline bool piece_holds(const struct piece *piece, const char *bytes, size_t size)
{
    return bytes >= piece->bytes && bytes + size <= piece->bytes + piece->size;
}

#endif
