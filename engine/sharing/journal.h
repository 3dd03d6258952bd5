/* Visits in journals, so that replay never repeats one. A host's journal gets the bytes that the
 * guest left. The visitor's gets the bytes that it found, and on replay it works on copies of
 * those. Where neither is possible the journal is sealed, and the LP's next event takes a
 * checkpoint. */
#ifndef ENGINE_SHARING_JOURNAL_H
#define ENGINE_SHARING_JOURNAL_H

#include "engine/sharing/sharing.h"
#include "engine/state/patch.h"

/* These two are for the event that has just run. */
void journal_reads(struct worker *worker);
void journal_writes(struct worker *worker, const struct host *host);

/* Before an event is replayed: makes the copies, from `reads`, or none if that is NULL. */
void journal_load_reads(struct worker *worker, const struct event *reads);

/* From shared bytes to their copy, and back. Any other address is returned as it is. */
char *journal_stand_in(struct worker *worker, char *bytes, size_t size);
const void *journal_original(const struct worker *worker, const void *pointer);

static inline bool piece_holds(const struct piece *piece, const char *bytes, size_t size)
{
    return bytes >= piece->bytes && bytes + size <= piece->bytes + piece->size;
}

#endif
