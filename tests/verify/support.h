/* Running weft verify on a model with faults, which is suspect.c in the working directory. */
#ifndef TESTS_VERIFY_SUPPORT_H
#define TESTS_VERIFY_SUPPORT_H

#include "tests/support/command.h"
#include "tests/support/simulation.h"

/* ThreadSanitizer is slow, and has nothing to find in a run with one worker. */
#define HAS_TIME (SLOWDOWN < 20)

/* From a file of this folder. */
void write_suspect(const char *source, const char *definitions);

/* What a verification that has failed says. */
const char *report_of(struct finished finished);

#define REPORT(model, fault, ...) \
    report_of(WEFT("verify", model, text_of("fault=%s", fault), "--threads=2", __VA_ARGS__))

void expect_pass(struct finished finished, const char *part);

struct breach {
    const char *fault, *cause, *where;
};

/* The list ends with zeros. A fault's line ends with a comment that names it. */
void expect_breaches(const char *model, const struct breach *breaches, bool knows_lines);

#endif
