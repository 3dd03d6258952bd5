/* Running a model from a program of your own.
 *
 *     struct weft_run *run = weft_run_new(&model);
 *     weft_run_set(run, "shops", "500");
 *     weft_run_option(run, "out", "results");
 *     if (weft_run_execute(run) != WEFT_OK)
 *         fprintf(stderr, "%s\n", weft_run_error(run));
 *     weft_run_free(run);
 *
 * Runs are independent, and several may execute at once on different threads. The library prints
 * nothing and never exits. While any run executes, it handles SIGSEGV, SIGBUS, SIGFPE, SIGILL,
 * SIGTRAP, SIGABRT and SIGURG, and passes those that are not a model's to the handlers there
 * before. */
#ifndef WEFT_RUN_H
#define WEFT_RUN_H

#include <stdint.h>

#include <weft/api.h>
#include <weft/model.h>

/* These are also the exit statuses of the `weft` command. */
enum weft_status {
    WEFT_OK = 0,
    WEFT_MODEL_FAILED = 1,
    WEFT_BAD_INPUT = 2,
    WEFT_NO_RESOURCES = 3,
    WEFT_INTERRUPTED = 130
};

struct weft_run;

/* What run.json says of a run. Later versions may add fields at the end. */
struct weft_summary {
    const char *stop_reason; /* "until", "drained", "stopped", "interrupted" or "failed" */
    double end_time;
    char digest[33]; /* of all result tables, in hexadecimal */
    uint64_t committed_events, processed_events, rollbacks;
    double setup_seconds, run_seconds;
    uint64_t peak_rss_bytes;
    const char *kernel; /* as the option "sync" names it, or "stepped"; never "auto" */
    uint32_t workers;
    uint64_t cross_state_visits, page_faults, rebinds;
};

struct weft_progress {
    double start, now, until; /* model time; all before `now` has committed */
    double seconds;           /* since the first event */
    uint64_t events;
};

/* Both are called on the thread that executes the run. Either may be NULL. */
struct weft_watcher {
    void (*note)(void *context, const char *text);
    void (*progress)(void *context, const struct weft_progress *progress); /* ten times a second */
    void *context;
};

/* NULL only when memory is out. The model must outlive the run. */
WEFT_API struct weft_run *weft_run_new(const struct weft_model *model);
WEFT_API void weft_run_free(struct weft_run *run);

/* A parameter, an option (named as on the command line, without the dashes in front), or a JSON
 * file of both. The last value given wins. After one is refused, weft_run_execute refuses too, so
 * it is enough to check that. Without the option "out", tables are digested but not written. */
WEFT_API enum weft_status weft_run_set(struct weft_run *run, const char *name, const char *value);
WEFT_API enum weft_status weft_run_option(struct weft_run *run, const char *name,
                                          const char *value);
WEFT_API enum weft_status weft_run_load(struct weft_run *run, const char *path);

WEFT_API void weft_run_watch(struct weft_run *run, const struct weft_watcher *watcher);

/* Runs the model to its end. A run executes once. */
WEFT_API enum weft_status weft_run_execute(struct weft_run *run);

/* Ends the run soon, keeping what has committed. Safe in a signal handler and on any thread. */
WEFT_API void weft_run_interrupt(struct weft_run *run);

/* Valid until the run is freed. The summary is NULL if the simulation never began. */
WEFT_API const struct weft_summary *weft_run_summary(const struct weft_run *run);
WEFT_API const char *weft_run_error(const struct weft_run *run);

#endif
