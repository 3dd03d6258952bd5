/* Comparing two runs in bounded memory, under any kernel.
 *
 * Each LP keeps a hash of all its steps, which rolls back with it, so the sum at the end says
 * whether two runs differ. To say where, one run writes a stretch of its steps into a script, and
 * the other follows it. Marks, which are the same sum at regular times, show which stretch. */
#ifndef ENGINE_VERIFY_TRACE_H
#define ENGINE_VERIFY_TRACE_H

#include "engine/verify/step.h"

enum { SHORT_SCRIPT = 1 << 16, LONG_SCRIPT = 1 << 22, MOST_MARKS = 1 << 14 };

struct script {
    double from; /* minus infinity, if it begins with `init` */
    double to;   /* every step before this time is in it */
    uint32_t count, room;
    struct step steps[LONG_SCRIPT];
};

struct trace_marks {
    double every;
    _Atomic uint64_t sums[MOST_MARKS + 2]; /* the end of the run orders them */
};

struct signature {
    uint64_t steps;             /* of `init` and the events */
    uint64_t looks;             /* of the rows from censuses and `finish` */
    struct departure departure; /* the first from the script */
};

struct trace {
    struct script *script;
    bool writes_script;        /* which only a sequential run can */
    struct trace_marks *marks; /* or NULL */

    /* The rest is private. */
    size_t offset;
    uint32_t *first, *next;
    struct step *departures;
    struct weft_census *censuses;
    _Atomic uint64_t looks;
};

/* Makes room for the hash in the plan's LPs. For marks it adds a census with `count_mark`, which is
 * to call trace_mark. False when memory is out; close the trace either way. */
bool trace_open(struct trace *trace, struct plan *plan, void (*count_mark)(struct weft_lp *lp));
void trace_close(struct trace *trace);

/* These three are for the worker that runs the LP, at the end of the callback. */
void trace_step(struct trace *trace, struct worker *worker, size_t first_row);
void trace_look(struct trace *trace, const struct worker *worker);
void trace_mark(struct trace *trace, const struct worker *worker);

/* Once the threads are gone. The trace is then ready for the run to start again. */
struct signature trace_sign(struct trace *trace, const struct world *world);

#endif
