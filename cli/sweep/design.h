/* What a sweep is to run. A setting is one value for each parameter. Settings and replications
 * count from 0 here, and from 1 for the user. Constant once it is read. */
#ifndef CLI_SWEEP_DESIGN_H
#define CLI_SWEEP_DESIGN_H

#include "cli/sweep/values.h"

enum { MAX_SETTINGS = 100000, MAX_RUNS = 10000000 };

struct design {
    char *const *words;    /* the command line */
    struct weft_run *base; /* never executed: it has the options, the notes and the sweep's error */
    /* The parameters that the user gave. The last varies fastest from setting to setting. */
    struct values *axes;
    uint32_t axis_count;
    uint32_t typed_axes; /* these come first; the rest are from a config, and set in `base` */
    uint32_t settings, replications;
    const struct weft_measure **measures; /* the columns of a run's measures.csv */
    uint32_t measure_count;
};

/* Complains if it returns anything but WEFT_OK. The caller frees `base` either way. */
enum weft_status design_read(struct design *design, char *const *words);

/* Runs are numbered replication by replication, so that any first part of them is balanced. */
static inline uint32_t design_runs(const struct design *design)
{
    return design->settings * design->replications;
}

const char *design_value(const struct design *design, uint32_t setting, uint32_t axis);

/* Adds the parameters that vary, as in "lps=8 remote=0.5". */
void design_describe(const struct design *design, uint32_t setting, struct message *out);

/* Below 2^31, and different for each replication. Folders rely on it, so it can never change. */
uint32_t design_seed(const struct design *design, uint32_t replication);

/* Ready to execute, writing no files. NULL when memory is out. */
struct weft_run *design_new_run(const struct design *design, uint32_t setting,
                                uint32_t replication);

#endif
