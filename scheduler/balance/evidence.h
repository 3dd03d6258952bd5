/* One review's samples, cleaned of timing noise and split in two: a binding is fitted to three
 * events in four and judged on the fourth. Amounts are scaled up by the samples' weights, so the
 * two parts together estimate the whole period. */
#ifndef SCHEDULER_BALANCE_EVIDENCE_H
#define SCHEDULER_BALANCE_EVIDENCE_H

#include "scheduler/balance/scratch.h"
#include "scheduler/balancer.h"

/* What it costs, in seconds, that the two ends are on different workers. */
#define REMOTE_MESSAGE 40e-9F
#define REMOTE_VISIT 3e-6F

enum { FITTED, HELD_OUT, HELD_OUT_ONE_IN = 4 };

struct effort {
    uint32_t lp;
    float seconds;
};

/* Traffic between two LPs, in either direction. */
struct contact {
    uint32_t low, high;
    float visits, messages;
};

struct findings {
    struct effort *efforts;
    struct contact *contacts;
    size_t effort_count, contact_count;
    double depth; /* about how many contacts each LP that takes part in traffic has */
};

struct evidence {
    struct findings parts[2];
    double *worker_loads; /* from both parts */
    double load, busiest; /* their sum, and the largest */
    double load_error;    /* the largest standard error of one of them */
    double least_weight;  /* of any observation */
};

static inline float contact_cost(const struct contact *contact, float message_cost)
{
    return contact->visits * REMOTE_VISIT + contact->messages * message_cost;
}

/* The most observations that are read out of so many; more would not change the advice. */
size_t evidence_room(uint32_t lps, uint32_t workers, size_t observations);
size_t evidence_memory(uint32_t lps, uint32_t workers, size_t observations);

size_t evidence_offered(const struct review *review, uint32_t workers);
struct evidence evidence_read(const struct review *review, uint32_t lps, uint32_t workers,
                              uint64_t *chance, struct scratch *scratch);

#endif
