/* A rule that a callback was seen to break, or a reason to think so. A finding that a child process
 * has made can be explained by its parent, which has the model at the same addresses. */
#ifndef ENGINE_VERIFY_FINDING_H
#define ENGINE_VERIFY_FINDING_H

#include "engine/verify/step.h"

enum fault {
    FAULT_NONE,
    FAULT_GLOBAL,
    FAULT_SETUP,
    FAULT_PAYLOAD,
    FAULT_OVERRUN,
    FAULT_OTHER_LP,
    FAULT_MALLOC,
    FAULT_CHANCE,
    FAULT_CLOCK,
    FAULT_OUTPUT,
    FAULT_LOOK,
    FAULT_UNLOGGED,
    FAULT_THREAD_LOCAL,
    FAULT_WANTED,
    FAULT_UNKNOWN,
    /* Only a stepped model has these. */
    FAULT_READ_PHASE,
    FAULT_REACH,
    FAULT_HOOK,
    FAULT_READ_ONLY,
    FAULT_STALE,
    FAULT_KINDS,
};

enum { MOST_FRAMES = 16, DEED_SIZE = 240 };

struct finding {
    enum fault fault;
    bool has_step;
    struct step step;
    struct caption actor; /* the agent of a stepped model whose turn it was, or empty */
    char deed[DEED_SIZE]; /* "it calls rand" */
    const void *variable; /* the global that it wrote, or NULL */
    int frame_count;
    void *frames[MOST_FRAMES]; /* return addresses, the innermost first */
};

/* Fills in all but the variable and the frames. Without a worker there is no step. */
WEFT_PRINTF(4)
void finding_make(struct finding *finding, const struct worker *worker, enum fault fault,
                  const char *format, ...);

/* Adds the lines of a report, from the cause to the way out. `landmark` is an address in the
 * library that the model was loaded from, or NULL. */
void finding_explain(const struct finding *finding, bool is_certain, const struct layer *layer,
                     const void *landmark, struct message *report);

/* Begins a line of a report. */
void report_heading(struct message *report, const char *heading);

#endif
