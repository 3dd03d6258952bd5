/* Running a ROOT-Sim model in the test's own process. Call enter_scratch first. */
#ifndef TESTS_ROOTSIM_SUPPORT_H
#define TESTS_ROOTSIM_SUPPORT_H

#include "compat/rootsim/ROOT-Sim.h"
#include "tests/support/files.h"

struct ending {
    int status;
    const char *err;         /* all that went to stderr */
    const cJSON *statistics; /* NULL after a failure */
};

bool never_agree(lp_id_t me, const void *state);

/* One that is valid, silent and not serial. */
struct simulation_configuration configure(lp_id_t lps, ProcessEvent_t dispatcher);

/* RootsimInit and RootsimRun, with `options` in WEFT_ROOTSIM_OPTIONS. */
struct ending run_rootsim(struct simulation_configuration configuration, const char *options);

void assert_ended(struct ending ending, const char *reason);
void assert_refused(struct ending ending, const char *message);

#endif
