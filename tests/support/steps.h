/* Running a stepped model in every way that must not change its result. */
#ifndef TESTS_SUPPORT_STEPS_H
#define TESTS_SUPPORT_STEPS_H

#include <weft/steps.h>

#include "tests/support/simulation.h"

/* Runs the model sequentially and without vectors, into the folder "oracle" of the working
 * directory. Then it asserts the same result on 1, 2, 3 and 8 threads, shaken and not, without
 * balancing, and with each kind of vectors that the processor has. A sanitizer's build runs three
 * or four of the seven variants. */
WEFT_PRINTF(2) struct result run_stepped(const struct weft_model *model, const char *format, ...);

#endif
