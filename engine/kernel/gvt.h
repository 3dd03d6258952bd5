/* Global virtual time: a key that no pending or travelling event precedes (whatever their kinds),
 * found in rounds that stop nobody.
 *
 * In a round each worker, when it next looks, posts its mail, collects its inbox, and reports the
 * least of its queue and of all that it has posted since its previous report. An event posted
 * before that previous report was in an inbox when this round began, so its receiver counts it. One
 * posted after this report follows from an event that somebody counted.
 *
 * Reports are combined up the tree of scheduler/tree.h, and whoever completes its root ends the
 * round. Sleepers are woken down the same tree. */
#ifndef ENGINE_KERNEL_GVT_H
#define ENGINE_KERNEL_GVT_H

#include "engine/kernel/world.h"

struct report {
    OWN_LINE struct event key; /* the worker's, and then the least of its subtree */
    _Atomic uint32_t arrivals; /* raising it publishes a report, and the rows before it */
};

struct gvt {
    /* Odd during a round. Making it even publishes `value`. */
    OWN_LINE _Atomic uint64_t phase;
    struct event value;
    OWN_LINE struct report *reports;
};

/* One worker's knowledge. */
struct gvt_view {
    struct event value;
    struct event posted;   /* the least key since the last report */
    struct event reported; /* in the last report */
    uint64_t phase;
    bool owes_report;
};

/* For the leader, before a parallel stretch that starts at `first`. */
void gvt_reset(struct gvt *gvt, const struct world *world, const struct event *first);
void gvt_view_reset(struct gvt_view *view, const struct event *first);

/* Brings the view up to date. True if a round has ended since the last look. */
bool gvt_look(const struct gvt *gvt, struct gvt_view *view, const struct worker *worker);

/* Accounts for the batch of mail that is about to be posted to worker `to`, and returns the time
 * of its first event. */
double gvt_note_mail(struct gvt_view *view, struct worker *worker, uint32_t to);

/* Tells the monitor how far the worker has committed. */
void gvt_show_progress(const struct gvt_view *view, struct worker *worker);

/* When a report is owed. Post before, and collect between the look and this. */
void gvt_report(struct gvt *gvt, struct gvt_view *view, struct worker *worker);

/* Starts a round, unless one is under way. True if this call did. */
bool gvt_request(struct gvt *gvt, const struct gvt_view *view, const struct world *world);

/* For the bridge, which makes each round a part of one that all ranks hold. */
void gvt_begin_round(struct gvt *gvt, const struct world *world);
void gvt_end_round(struct gvt *gvt, struct worker *worker, const struct event *least);

#endif
