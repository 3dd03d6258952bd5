/* One run of the model for `weft verify`. It changes the run object and may change the process, so
 * each trial needs a child process of its own. */
#ifndef ENGINE_VERIFY_TRIAL_H
#define ENGINE_VERIFY_TRIAL_H

#include "engine/run/run.h"
#include "engine/verify/redo.h"
#include "engine/verify/ticks.h"
#include "engine/verify/trace.h"

/* All but the first are for the sequential kernel, and include the audit. */
enum scrutiny { SCRUTINY_NONE, SCRUTINY_AUDIT, SCRUTINY_REDO, SCRUTINY_POINTERS };

enum { COMPARED_MEASURES = 1024 };

struct result {
    bool is_complete; /* the trial returned */
    enum weft_status status;
    struct message error;
    struct weft_summary summary;
    struct signature signature;
    uint64_t measured[COMPARED_MEASURES]; /* a hash for each measure, or 0 if it was not taken */
    struct parting parting;               /* of a stepped model */
    struct finding finding;
    struct redo_tally redone;
    double seconds; /* for whoever runs the trial to fill in */

    /* Of the plan. */
    uint32_t lps, measures, wanted_measures;
    double start;
    struct layer layer; /* without its data, which is the child's */
    bool has_vectors;
    bool suits[SYNC_SHARED_QUEUE + 1]; /* for each kernel, whether it could carry the plan out */
};

struct trial {
    enum sync_mode kernel;
    bool shakes, shuns_vectors;
    enum scrutiny scrutiny;
    const char *measures; /* in place of the user's, or NULL */
    struct step focus;    /* of SCRUTINY_POINTERS, which prefers what it finds in this LP by then */

    struct script *script;
    struct diary *diary;
    struct trace_marks *marks;      /* or NULL */
    const struct result *reference; /* NULL to write the script, in place of following it */
};

/* An address in the file that the audited copy of the model was loaded from, or NULL. */
const void *trial_library(const struct weft_run *run);

/* `result` starts as zeros. The watcher's `progress` is called only when there has been some. */
void trial_run(const struct trial *trial, struct weft_run *run, const struct weft_watcher *watcher,
               struct result *result);

#endif
