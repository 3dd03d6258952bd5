/* What a policy is given. It answers with a worker for each LP. */
#ifndef SCHEDULER_BALANCE_PROBLEM_H
#define SCHEDULER_BALANCE_PROBLEM_H

#include "scheduler/balance/traffic.h"

struct problem {
    struct traffic traffic;
    uint32_t workers;
    const uint32_t *owners;
    const float *distances; /* may be NULL */
    double goal;            /* to which an overloaded worker is brought down */
    double even;            /* the most that still counts as a fair share */
    double ample;           /* the most that sampling could make of such a share */
    double loose;           /* the most that a worker may get to keep a group whole */
    double noise;           /* by which sampling may overstate the busiest worker's load */
    double traffic_seconds; /* for each worker, if all traffic were remote */
};

#endif
