/* The interface of ROOT-Sim 3, for running its models on Weft.
 *
 *     cc model.c $(pkg-config --cflags --libs weft-rootsim)
 *
 * A program fills in a configuration, hands it to RootsimInit and calls RootsimRun. The results are
 * the same on any number of threads if events change nothing but memory from rs_malloc, since only
 * that is put back when an event is undone. docs/rootsim.md lists what differs from ROOT-Sim. */
#ifndef WEFT_ROOT_SIM_H
#define WEFT_ROOT_SIM_H

/* Models count on getting all of these. */
#include <float.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef double simtime_t;
typedef uint64_t lp_id_t;

/* An event for this time never runs. */
#define SIMTIME_MAX DBL_MAX

/* Every LP gets each of these once, with a `now` of 0, and neither is ever undone. LP_INIT runs on
 * all threads at once. LP_FINI runs for one LP after another, unless the run has failed. */
enum rootsim_event { LP_INIT = 65534, LP_FINI = 65535 };

/* Handles one event. The payload is aligned to 8 bytes, and lasts until the return. `state` is the
 * LP's latest argument to SetState, or NULL. */
typedef void (*ProcessEvent_t)(lp_id_t me, simtime_t now, unsigned type, const void *payload,
                               unsigned size, void *state);

/* Whether the LP agrees that the run may end. It is asked after LP_INIT and after each event until
 * it has agreed, and must only read. The run ends at the model time when the last LP agrees. */
typedef bool (*CanEnd_t)(lp_id_t me, const void *state);

enum log_level { LOG_TRACE, LOG_DEBUG, LOG_INFO, LOG_WARN, LOG_ERROR, LOG_FATAL, LOG_SILENT };

struct simulation_configuration {
    lp_id_t lps;
    unsigned n_threads;         /* 0 for all the cores that the process may use */
    simtime_t termination_time; /* only events before it run; 0 for no such limit */
    unsigned gvt_period;        /* has no meaning on Weft */
    enum log_level log_level;   /* errors reach stderr at any level */
    FILE *logfile;              /* NULL for stderr */
    const char *stats_file;     /* a summary goes to this name plus ".json"; NULL for none */
    unsigned ckpt_interval;     /* has no meaning on Weft */
    bool core_binding;          /* pins each thread to a core */
    bool serial;                /* one thread, and no event is ever undone */
    ProcessEvent_t dispatcher;
    CanEnd_t committed;
};

/* Both return 0, or else print an error and return -1. RootsimInit copies the struct. A process has
 * one run at a time. */
int RootsimInit(const struct simulation_configuration *configuration);
int RootsimRun(void);

/* In an event, ends the run after that event, if it commits. On any other thread or in a signal
 * handler, ends it soon. Either way LP_FINI runs, and RootsimRun returns 0. */
void RootsimStop(void);

/* The rest is for the dispatcher. */

/* Sends an event with a copy of the payload. `time` may be now, but not earlier. */
void ScheduleNewEvent(lp_id_t to, simtime_t time, unsigned type, const void *payload,
                      unsigned size);

void SetState(void *state);

/* The LP's own memory, which lasts until the run ends. For a size of 0, or one that no object can
 * have, the result is NULL and nothing is freed. When memory runs out, the run fails. */
void *rs_malloc(size_t size);
void *rs_calloc(size_t count, size_t size);
void *rs_realloc(void *block, size_t size);
void rs_free(void *block);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
