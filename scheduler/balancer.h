/* Load sharing: decides which worker should have which LP, from samples of what the LPs do. It
 * only advises, so nothing here can change a result. One thread at a time. */
#ifndef SCHEDULER_BALANCER_H
#define SCHEDULER_BALANCER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum balance_mode { BALANCE_AUTO, BALANCE_NONE, BALANCE_GRANULATE, BALANCE_KMEDOIDS };

enum observed { OBSERVED_EVENT, OBSERVED_MESSAGE, OBSERVED_VISIT };

/* An event's observation is followed by those of its messages and visits. */
struct observation {
    enum observed what;
    uint32_t lp;   /* the event's own, or the one that it sent to or visited */
    float seconds; /* that an event took */
};

/* What one worker saw since the last review. */
struct sample {
    const struct observation *observations;
    size_t count;
    double weight; /* events run, for each event observed */
};

struct review {
    const struct sample *samples; /* one for each worker */
    const uint16_t *owners;       /* each LP's worker */
    double seconds;               /* that the samples cover */
    double horizon;               /* seconds for which a new binding is expected to hold */
    double move_seconds;          /* the expected cost of rebinding */
    const float *distances;       /* between workers, row by row; NULL if all are alike */
};

struct balancer;

/* NULL if memory is out. */
struct balancer *balancer_new(enum balance_mode mode, uint32_t lps, uint32_t workers);
void balancer_free(struct balancer *balancer);

/* The most memory that a review of so many observations in all needs. */
size_t balancer_memory(const struct balancer *balancer, size_t observations);

/* Adds the samples to the counters. Returns each LP's new worker, valid until the next call, or
 * NULL to leave all as it is, which is also the answer when memory is out. */
const uint16_t *balancer_review(struct balancer *balancer, const struct review *review);

#endif
