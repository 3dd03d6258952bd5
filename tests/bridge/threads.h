/* Ranks as threads of the test's own process: the whole bridge but MPI, quick to start and in sight
 * of the sanitizers. */
#ifndef TESTS_BRIDGE_THREADS_H
#define TESTS_BRIDGE_THREADS_H

#include "tests/support/simulation.h"

enum { MOST_RANKS = 8 };

/* Executes one run on each rank, frees them, and returns rank 0's result. Its `stop_reason` is NULL
 * if the simulation never began. */
struct result complete_on_ranks(struct weft_run *const *runs, uint32_t ranks);

/* With the same settings on each. */
struct result run_on_ranks(const struct weft_model *model, uint32_t ranks, const char *settings);

/* As run_everywhere, for 2 to 5 ranks of 1 to 3 threads. */
struct result run_on_all_ranks(const struct weft_model *model, const char *settings);

#endif
