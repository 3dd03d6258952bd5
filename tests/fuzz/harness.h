/* What the fuzz targets share. An input is a few files in a row, as `tail -v -n +1` prints them:
 *
 *     ==> mortality <==
 *     age,rate
 *     0+,0.02
 *
 * The harness writes them to a folder in $TMPDIR, and calls the target. It then sees that no
 * descriptor was left open. Now and then it repeats a part of an input many times, and sees that
 * the time grows only in proportion. With STRETCHES=N in the environment it does that N times for
 * every input. A fault ends the process, so that libFuzzer keeps the input. */
#ifndef TESTS_FUZZ_HARNESS_H
#define TESTS_FUZZ_HARNESS_H

#include <stdbool.h>
#include <stddef.h>

#include <weft/run.h>

enum { MOST_FILES = 12, FUZZ_PATH = 256, FUZZ_START = 2020, FUZZ_UNTIL = 2030 };

struct file {
    const char *name; /* the end of `path` */
    char path[FUZZ_PATH];
};

struct input {
    const char *folder;
    size_t count; /* at least 1 */
    struct file files[MOST_FILES];
};

/* Each target defines it. */
void fuzz(const struct input *input);

WEFT_NORETURN WEFT_PRINTF(1) void fault(const char *format, ...);

#define MUST(condition) ((condition) ? (void)0 : fault("%s:%d: %s", __FILE__, __LINE__, #condition))

/* Anything but WEFT_OK must be a refusal: a line of UTF-8 that names a file. */
void check_outcome(const struct input *input, enum weft_status status, const char *message);

typedef void setup_reader(struct weft_setup *setup, const struct input *input);

/* Calls `reader` as a model's `setup`, under a memory limit, and checks the outcome. No thread
 * starts. `setup->params` is a struct weft_demography, all zero. */
void read_in_setup(const struct input *input, setup_reader *reader);

#endif
