/* A ROOT-Sim model as a Weft model. Its LPs keep their numbers, and one more, the teller, counts
 * those that have agreed to end. */
#ifndef COMPAT_ROOTSIM_LPS_H
#define COMPAT_ROOTSIM_LPS_H

#include <stdatomic.h>

#include <weft/model.h>

#include "compat/rootsim/ROOT-Sim.h"

enum { NOOK_BYTES = 64 };

/* The state that Weft keeps for each LP. */
struct seat {
    void *state;
    uint32_t own_events; /* the adapter's, which the model never sees */
    bool has_agreed, has_stopped, is_nook_taken;
    /* For one small block. An LP that needs no heap is far cheaper to fetch and to save. */
    _Alignas(max_align_t) char nook[NOOK_BYTES];
};

/* The interface has no run object, so the process has this one. */
struct session {
    struct simulation_configuration configuration; /* constant during a run */
    bool is_finishing;                             /* LP_FINI has begun */
    bool have_all_agreed;                          /* known once the run is over, as is the next */
    uint64_t own_events;
    atomic_bool is_stop_wanted, is_misused; /* set on any thread; they order nothing */
};

extern struct session session;
extern const struct weft_model rootsim_model;

/* NULL on any thread but a worker. This model of thread storage suits a signal handler. */
extern _Thread_local struct weft_lp *this_lp __attribute__((tls_model("initial-exec")));

/* Reports a call from outside the dispatcher, for which RootsimRun will fail. */
__attribute__((cold)) void refuse_outsider(const char *function);

#endif
