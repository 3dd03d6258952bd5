/* One run of a sweep, as a worker process carries it out. */
#ifndef CLI_SWEEP_JOB_H
#define CLI_SWEEP_JOB_H

#include "cli/sweep/design.h"
#include "cli/sweep/result.h"

struct job {
    uint32_t setting, replication;
    uint32_t sharers;  /* the most runs that its squad has at once */
    uint32_t is_check; /* only the model's setup, to see whether it refuses the setting */
};

struct allowance {
    uint64_t memory;
    uint32_t threads;
};

/* `result` has result_capacity bytes. */
void job_execute(const struct design *design, struct job job, struct allowance allowance,
                 struct result *result);

/* Makes the result that of a run which did not end well. */
void job_fail(const struct design *design, struct job job, enum ending ending, const char *error,
              struct result *result);

#endif
