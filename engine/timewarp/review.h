/* The engine's side of load sharing: workers observe a sample of their events, and now and then the
 * leader shows the samples to the balancer, between two stretches. */
#ifndef ENGINE_TIMEWARP_REVIEW_H
#define ENGINE_TIMEWARP_REVIEW_H

#include "engine/kernel/world.h"
#include "scheduler/balancer.h"

/* A worker's own. It observes whole batches, so that the others pay nothing. */
struct observer {
    bool is_on;
    uint32_t stride, countdown; /* it is on for one batch in `stride` */
    struct observation *observations;
    size_t count, capacity;
    uint64_t events;      /* observed */
    double usual_seconds; /* of an event */
    int64_t switches;     /* of its thread off the core, when last counted */

    /* At the last review. */
    uint64_t processed;
    double busy_seconds, busy_share;
};

/* Constant during a stretch. Times are by the clock. */
struct reviews {
    struct balancer *balancer; /* NULL if LPs stay where they are */
    struct sample *samples;
    uint16_t *shaken; /* a binding at random, for --shake */
    uint16_t *owners; /* of this rank's LPs, in a run on ranks */
    double last, earliest, due;
    double period;
    uint32_t workers; /* that the balancer is for */
    double alone_since;
};

struct timewarp;

/* These three are for the leader, between stretches. */
void reviews_open(struct timewarp *timewarp);

/* After the number of workers has changed. Time on one worker does not count. */
void reviews_change_shift(struct timewarp *timewarp, bool was_alone);

/* Returns each LP's new worker, as for rebind, or NULL. */
const uint16_t *review(struct timewarp *timewarp);

/* Sets the time of the next, after a review that held up the workers since `began`. */
void review_schedule(struct timewarp *timewarp, double began, bool moved);

/* By the period, or sooner if this worker has come to wait much more than it used to. */
static inline bool review_is_due(const struct reviews *reviews, const struct observer *observer,
                                 const struct worker *worker, double now)
{
    if (now < reviews->earliest)
        return false;
    const double busy = worker->busy_seconds - observer->busy_seconds;
    return now >= reviews->due || busy < (observer->busy_share - 0.25) * (now - reviews->last);
}

void observer_next_batch(struct observer *observer);

/* Reads the event's messages and visits from its record. */
void observer_add(struct observer *observer, uint32_t lp, struct record *record, double seconds);

#endif
