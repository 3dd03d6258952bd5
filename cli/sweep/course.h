/* Handing out the jobs of a sweep, and taking in their results. Each function ends early if the
 * design's base is interrupted or fails, and is false if it has failed. */
#ifndef CLI_SWEEP_COURSE_H
#define CLI_SWEEP_COURSE_H

#include "cli/progress.h"
#include "cli/sweep/fleet.h"
#include "cli/sweep/runs.h"

struct course {
    const struct design *design;
    struct fleet fleet;
    struct journal journal;
    struct runs_table table;
    struct progress_bar bar;
    double began, drawn;
    uint32_t at_once;
    uint32_t done, failed; /* by this command */
    uint32_t repeated;     /* of those, the runs that had failed before */
    bool is_through;       /* no run is left to do */
};

/* Has the model set up every setting, and fails if it refuses one. */
bool course_check(struct course *course);

/* The runs that the journal lacks, in order, and then again those that had failed. */
bool course_run(struct course *course);

#endif
