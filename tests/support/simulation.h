/* Running a model in the test's own process. */
#ifndef TESTS_SUPPORT_SIMULATION_H
#define TESTS_SUPPORT_SIMULATION_H

#include <weft/run.h>
#include <weft/weft.h>

#include "tests/support/files.h"

#if defined(__SANITIZE_THREAD__)
enum { SLOWDOWN = 20 };
#elif defined(__SANITIZE_ADDRESS__)
enum { SLOWDOWN = 5 };
#else
enum { SLOWDOWN = 1 };
#endif

struct result {
    enum weft_status status;
    struct weft_summary summary;
    const char *error;
};

/* The settings are words such as "lps=8 --threads=2 --shake". Several threads mean the optimistic
 * kernel, unless they name another. The run has a twin if the model is bundled, or is NAME_model in
 * a file whose name ends in _model.c. */
struct weft_run *prepare_run(const struct weft_model *model, const char *settings);

/* Executes the run and frees it. */
struct result complete_run(struct weft_run *run);

WEFT_PRINTF(2) struct result run_model(const struct weft_model *model, const char *format, ...);

/* The run ends with that status, and has `part` in its error. */
void expect_run_error(const struct weft_model *model, const char *settings, enum weft_status status,
                      const char *part);

/* The same status, error, end, events and tables. */
void assert_same_result(struct result oracle, struct result result, const char *settings);

/* Runs the model sequentially, into the folder "oracle" of the working directory. Then it asserts
 * the same result of the optimistic kernel on 1 to 16 threads, shaken and not, parked and woken at
 * random too, and adds up their rollbacks in the result's count. A model with a safe twin gets each
 * `--state`, unless the settings name one. A sanitizer's build runs about half of the variants. */
WEFT_PRINTF(2)
struct result run_everywhere(const struct weft_model *model, const char *format, ...);

#endif
