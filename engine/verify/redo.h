/* Runs an event, undoes it and runs it again, under the audit. The first run is a replay, which
 * sends nothing. For the sequential kernel's thread. */
#ifndef ENGINE_VERIFY_REDO_H
#define ENGINE_VERIFY_REDO_H

#include "engine/verify/finding.h"
#include "engine/verify/portrait.h"

struct redo_tally {
    uint64_t once; /* the model's events that were not undone */

    /* The event that came out differently the second time, which ends the run. */
    struct departure departure;

    /* The first that left other bytes the second time. They may be padding. */
    struct finding suspect;
};

/* Its memory is the worker's, and goes with the world. */
struct redo {
    void (*handle)(struct weft_lp *lp, const struct weft_event *event);
    bool trusts_log; /* to hold every store; if not, LPs are copied, and large ones only at times */
    struct redo_tally *tally;

    /* The rest is private. */
    const struct weft_event *event;
    struct ration ration;
    struct portrait before, after, spare, snapshot;
};

struct redo redo_new(const struct plan *plan, bool trusts_log, struct redo_tally *tally);

/* In place of the plan's `handle`. */
void redo_event(struct redo *redo, struct worker *worker, const struct weft_event *event);

#endif
