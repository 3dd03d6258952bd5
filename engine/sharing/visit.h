/* A speculative event's visits to other LPs.
 *
 * A visit locks the host, rolls it back if it is past the event, and copies the bytes that may be
 * written. When the event ends, each host's history gets a record of the visit. The event's record
 * holds a notice for each host, and each visit's record one for the visitor: undoing either sends
 * the notice, which undoes the other. A notice names one execution of the event, so a stale one
 * leaves the next execution alone. */
#ifndef ENGINE_SHARING_VISIT_H
#define ENGINE_SHARING_VISIT_H

#include "engine/sharing/sharing.h"

/* Locks the LP whose event is next, and its window. False if either is busy. */
bool visits_begin(struct worker *worker, struct lp *lp, const struct event *event);

/* Visits the owner of these bytes, which is another LP. It may leave the event by a trap. */
void visit_bytes(struct worker *worker, size_t offset, size_t size);

/* As visit_bytes, for the parts of one page whose bits are set in `parts`, each a 64th of it. The
 * page may be the LP's own. False if no LP uses it. */
bool visit_page(struct worker *worker, size_t offset, uint64_t parts, uint32_t lease);

/* After the handler, while the event's record is open. */
void visits_note(struct worker *worker);

/* After the record is closed: adds the visits to the hosts' histories. */
void visits_record(struct worker *worker);

/* For an event that was trapped: puts the hosts' bytes back. */
void visits_abandon(struct worker *worker);

/* Frees the LP, its window and its hosts. */
void visits_end(struct worker *worker);

/* Whether the LP's history still holds the execution that the notice is about. */
bool notice_applies(const struct lp *lp, const struct event *notice, uint64_t seed);

#endif
