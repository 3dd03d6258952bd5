/* Calls a function as a model's `setup`, with a file that the test wrote. */
#ifndef TESTS_INPUT_PROBE_H
#define TESTS_INPUT_PROBE_H

#include <weft/run.h>

enum { PROBE_START = 2020, PROBE_UNTIL = 2030 };

typedef void probe_action(struct weft_setup *setup, const char *path);

/* In its messages, a file that the probe wrote is called FILE. */
struct probe {
    enum weft_status status;
    char error[2048];
    uint32_t notes;
    char note[2048]; /* the last */
};

struct probe probe_path(probe_action *action, const char *path);
struct probe probe_bytes(probe_action *action, const void *bytes, size_t size);
struct probe probe_text(probe_action *action, const char *text);

/* Asserts that the text is read without an error or a note. */
void probe_accepts(probe_action *action, const char *text);

/* Asserts a refusal, in one line that starts with `message` and gives a way out. */
void probe_assert_refusal(const struct probe *probe, const char *message);
void probe_refuses(probe_action *action, const char *text, const char *message);

#endif
