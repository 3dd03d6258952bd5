/* Running programs from tests, above all the weft command of the same build. They run in the
 * working directory, so call enter_scratch first. */
#ifndef TESTS_SUPPORT_COMMAND_H
#define TESTS_SUPPORT_COMMAND_H

#include <sys/types.h>

#include "tests/support/files.h"

struct process {
    pid_t id;
    const char *out_path, *err_path; /* the files that collect its output */
};

struct finished {
    int status; /* the exit status, or minus the signal that killed it */
    const char *out, *err;
};

/* `words` ends with NULL. The program is killed if the test ends first. */
struct process start_program(const char *const *words);
struct finished await_program(struct process process);

/* WEFT("run", "phold", "--quiet") */
#define START_WEFT(...) start_program((const char *[]){build_path("weft"), __VA_ARGS__, NULL})
#define WEFT(...) await_program(START_WEFT(__VA_ARGS__))
#define RUN_PROGRAM(...) await_program(start_program((const char *[]){__VA_ARGS__, NULL}))

void assert_status(struct finished finished, int status);

/* Status 2, with `part` in the message and nothing on standard output. */
void expect_refusal(struct finished finished, const char *part);

#endif
