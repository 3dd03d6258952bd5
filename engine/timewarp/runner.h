/* A worker's part in one parallel stretch of the optimistic kernel. */
#ifndef ENGINE_TIMEWARP_RUNNER_H
#define ENGINE_TIMEWARP_RUNNER_H

#include "engine/kernel/gvt.h"
#include "engine/kernel/sequential.h"
#include "engine/timewarp/review.h"
#include "engine/timewarp/throttle.h"

/* An event that could not finish. It stays at the front of the queue, and is tried again if its LP
 * changes. If GVT reaches it first, it is real, and the sequential kernel runs it. */
struct hold {
    enum trap why; /* TRAP_NONE if there is no hold */
    struct event event;
    struct event after; /* the LP's last event at the time */
    bool doubtful;      /* it may have seen other LPs too early, so it gets one more try at GVT */
};

struct runner {
    OWN_LINE struct gvt_view gvt;
    struct throttle throttle;
    struct hold hold;
    struct pending_rows rows;
    struct observer observer;

    double horizon;     /* the last time that this batch may run */
    uint32_t allowance; /* events left in this batch */

    double reached; /* about the latest time that it has run in this stretch */
    uint64_t written_at_report;
    double reported_at, tighten_at; /* by the clock */
    struct weft_random shaker;
};

struct timewarp {
    /* Constant during a stretch. */
    struct world *world;
    struct runner *runners;
    double bound;
    struct event opening; /* GVT when the workers were called */
    double deadline;      /* by the clock, for a stretch that is winding down; otherwise infinite */
    double pause_at;      /* by the clock */
    int64_t spare_memory; /* what the budget had left when the stretch began */
    double halted_at;     /* by the clock */
    bool has_paused;      /* the last stretch was ended for a pause */
    enum halt halt;       /* that ended the last stretch */

    /* For settling after a stretch. */
    bool is_lean, trims;  /* all that speculation held is freed; empty segments of heaps are */
    bool has_checkpoints; /* some worker has taken one */
    int64_t trimmed_to;   /* the memory in use after the last trim */

    struct sequential_turns turns;
    struct reviews reviews;
    struct gvt gvt;
};

static inline struct runner *runner_of(const struct worker *worker)
{
    return &((struct timewarp *)worker->world->job_data)->runners[worker->index];
}

/* The job of a stretch. It returns when GVT reaches the bound, or on a halt. */
void runner_work(struct worker *worker);

/* Posts the outbox, and accounts for it in GVT. */
void runner_post_mail(struct worker *worker, struct runner *runner);

/* Runs events up to the runner's horizon and allowance, or until one has to wait. */
void runner_speculate(struct worker *worker);

/* Undoes the event that runner_speculate was trapped in, and holds it. */
void runner_hold(struct worker *worker, enum trap why);

#endif
