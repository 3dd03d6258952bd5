/* A worker's part in one stretch of the conservative kernel.
 *
 * Promises let it go on from moment to moment. Rounds of GVT do the rest: they commit rows, they
 * jump over times at which nothing happens, and they name the one event that is safe when the
 * lookahead is too small to change the clock. */
#ifndef ENGINE_CONSERVATIVE_WALKER_H
#define ENGINE_CONSERVATIVE_WALKER_H

#include "engine/conservative/promises.h"
#include "engine/conservative/trail.h"
#include "engine/kernel/gvt.h"

struct walker {
    OWN_LINE struct gvt_view gvt;
    struct trail trail;
    double safe;        /* no mail will come for an earlier time */
    double horizon;     /* this batch runs what is earlier */
    size_t trail_limit; /* for this batch */
    uint32_t batch;     /* events between two promises */
    size_t unreported;  /* bytes added to the trail since its last report */
    double reported_at; /* by the clock */
    struct weft_random shaker;

    /* After an event that was left or that stopped the run, it runs no more. The event's key stays
     * in its queue, so GVT comes to rest at the earliest such event of all. */
    bool has_ended;
    enum trap trap; /* TRAP_NONE for a stop */
    struct event end;
};

struct conservative {
    /* Constant during a stretch. */
    struct world *world;
    struct walker *walkers;
    struct promises promises;
    double bound;
    double deadline;    /* by the clock, for a stretch that is winding down; otherwise infinite */
    size_t trail_limit; /* in bytes */

    struct gvt gvt;
};

/* The job of a stretch. It returns when GVT reaches the bound, or on a halt. */
void walker_work(struct worker *worker);

#endif
