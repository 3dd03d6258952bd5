/* `weft verify`: runs a model in several ways, watches it for broken rules, and compares the runs.
 * For one thread, in a process that has no other. */
#ifndef ENGINE_VERIFY_VERIFY_H
#define ENGINE_VERIFY_VERIFY_H

#include "engine/run/run.h"

/* One way of running the model, and how it went. */
struct pass {
    const char *name;
    bool agrees;
    const char *refusal; /* why the model could not be run so, or NULL */
    const struct weft_summary *summary;
    bool is_stepped, is_threaded, undoes;
    uint64_t undone; /* events, if it undoes */
    double seconds;
};

typedef void isolated_job(void *data, const struct weft_watcher *watcher);

struct verifier {
    /* Calls the job in a child process, with a watcher that has `progress`. It ends the child if
     * the run is interrupted, or after `patience` seconds without a call of that. Unless the child
     * exits with 0, `why` has the cause and the way out. */
    enum weft_status (*isolate)(const struct weft_run *run, isolated_job *job, void *data,
                                double patience, struct message *why);
    void (*show)(const struct weft_run *run, const struct pass *pass);
};

/* In place of weft_run_execute, for a run from module_new_run. With WEFT_MODEL_FAILED, the run's
 * error is a report of several lines. */
enum weft_status verify(struct weft_run *run, const struct verifier *verifier);

#endif
