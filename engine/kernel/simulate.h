/* The boundary between preparing a run and simulating it. A plan is complete and checked; the
 * simulation reads no option and no file, and writes only the result tables. */
#ifndef ENGINE_KERNEL_SIMULATE_H
#define ENGINE_KERNEL_SIMULATE_H

#include <stdatomic.h>
#include <stdbool.h>

#include <weft/run.h>

#include "engine/bridge/groups.h"
#include "engine/forecast/forecast.h"
#include "engine/kernel/examiner.h"
#include "engine/results/canvas.h"
#include "engine/results/geography.h"
#include "scheduler/balancer.h"
#include "scheduler/placement.h"

enum { MAX_WORKERS = 1024, MAX_ATTEMPTS = 3, ERROR_SIZE = 2048 };

enum sync_mode {
    SYNC_AUTO,
    SYNC_SEQUENTIAL,
    SYNC_OPTIMISTIC,
    SYNC_CONSERVATIVE,
    SYNC_SHARED_QUEUE,
};

enum state_mode { STATE_AUTO, STATE_COPY, STATE_UNDO };

enum vector_mode { VECTORS_AUTO, VECTORS_NONE, VECTORS_AVX2, VECTORS_AVX512 };

struct event;
struct translator;

struct inspector;

/* Library code that stands between the kernel and the model, as the agents do. */
struct layer {
    void *data;
    size_t state_size;                  /* of its own, in each LP */
    void (*settle)(struct weft_lp *lp); /* after every `init`; it may read any LP, and not send */
    const char *(*name_event)(uint32_t type); /* as in "an arrival", for a type of its own */
    uint32_t other_lps; /* the last LPs, which belong with the rest in the same order */
    struct geography (*geography)(const void *data); /* for maps, once `setup` has ended; or NULL */
    /* For a run on ranks. The first rewrites the callbacks in an event of its own that changes
     * rank. The second comes before `settle`, and tells the other ranks what they cannot read. */
    void (*translate)(struct event *event, const struct translator *translator);
    void (*introduce)(struct worker *leader);
    /* Its one LP runs in the sequential kernel, and has the other threads as a crew. */
    bool is_stepped;
    struct canvas_shape canvas;        /* of a stepped model's pictures */
    const struct inspector *inspector; /* which it must have */
};

/* Sees each row of measures.csv, on the leader's thread. The rows begin anew with each attempt. */
struct sampler {
    void (*take)(void *context, uint32_t attempt, const struct weft_cell *cells);
    void *context;
};

/* Something that each rank has a copy of, and that hears of changes from the others. */
struct listener {
    const struct listener *next;
    uint32_t number;
    void (*hear)(struct worker *leader, void *data, const void *news);
    void *data;
};

struct panel;
struct ranks;

struct plan {
    const struct weft_model *model;
    void (*init)(struct weft_lp *lp); /* these two are the model's, or its layer's */
    void (*handle)(struct weft_lp *lp, const struct weft_event *event);
    struct layer layer;
    const void *params;
    uint32_t lps;
    size_t state_size;
    size_t observed_size; /* of the measures that events add to, in each LP */
    double lookahead;     /* the least delay of an event for another LP */
    uint64_t seed;
    double start, until, every; /* start <= until and every > 0; the last two may be infinite */

    struct panel *panel;  /* the measures; see engine/results/gauge.h */
    size_t measure_count; /* the columns of measures.csv; with none there is no such file */
    const struct weft_census *censuses;
    size_t census_count;

    struct ranks *ranks; /* NULL if this process has all the LPs */
    struct lp_groups groups;
    const struct listener *listeners;

    enum sync_mode sync;
    enum state_mode state; /* STATE_COPY unless `model` is the instrumented copy */
    uint32_t threads;
    enum balance_mode balance;
    double balance_period; /* seconds of wall time between reviews of the binding; 0: automatic */
    enum pin_mode pin;
    enum vector_mode vectors; /* one that the processor has; never VECTORS_AUTO */
    bool may_park;            /* workers that do not pay may be put to sleep */
    uint64_t memory_limit;    /* in bytes, above 0 */
    uint64_t memory_taken; /* the part of the limit that is in use before the simulation starts */
    double event_timeout;  /* seconds for one event; 0 for no limit */
    bool shake;            /* delay events and undo them at random */
    bool is_surveyed;      /* to find outcome.forecast; `sync` is then sequential */
    bool is_probe;         /* only to find what outcome has probed */
    /* How often the simulation has started again. The arenas of earlier attempts are gone, so what
     * outlasts them must not be trusted to point there. */
    uint32_t attempt;

    const struct examiner *examiner; /* NULL outside `weft verify` */

    int folder;              /* descriptor of the folder for the tables, or -1 to write none */
    const char *folder_name; /* for messages */
    bool is_durable;         /* the tables are on the disk when the run returns */
    const atomic_bool *interrupt;
    struct weft_watcher watcher;
    struct sampler sampler;
};

struct worker_load {
    uint32_t rank;
    int32_t cpu, node; /* -1 if the worker was not pinned */
    uint32_t lps;      /* at the end */
    uint64_t events;   /* processed, including those undone */
    double busy_seconds;
};

struct outcome {
    enum weft_status status;
    char error[ERROR_SIZE]; /* empty on WEFT_OK */
    uint32_t blamed;        /* the LP whose callback failed, plus 1; or 0 */
    /* All is filled in, whatever the status. setup_seconds covers `init`. */
    struct weft_summary summary;
    uint64_t undone_events;   /* of those processed, which include a layer's own messages */
    double mean_workers;      /* awake, over the time of the run */
    double balance_seconds;   /* spent on reviewing the binding and on rebinding */
    char warning[ERROR_SIZE]; /* becomes a note; empty if there is none */
    size_t probed_bytes;      /* the mean size of an LP after `init` */
    uint64_t probed_events;   /* and the mean number that it has sent */
    struct forecast forecast;
    struct worker_load
        loads[MAX_WORKERS]; /* the first summary.workers of them, as far as they fit */
};

/* The kernel that the plan comes to, which is never SYNC_AUTO. */
enum sync_mode plan_kernel(const struct plan *plan);

/* The threads that it can put to use. */
uint32_t plan_threads(const struct plan *plan);

/* As --sync spells it. */
const char *kernel_name(enum sync_mode kernel);

/* NULL, or why the plan's kernel cannot carry it out. */
const char *plan_refusal(const struct plan *plan);

/* Returns when the run has ended, its threads are gone and its tables are closed. */
void simulate(const struct plan *plan, struct outcome *outcome);

#endif
