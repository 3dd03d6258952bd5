/* A user's file as UTF-8 text, whatever its format. Call these during `setup`.
 *
 * All memory comes from the run, and nothing stays open across a call that can refuse, so a
 * refusal leaks nothing. */
#ifndef ENGINE_INPUT_SOURCE_H
#define ENGINE_INPUT_SOURCE_H

#include <stdbool.h>
#include <stdint.h>

#include <weft/model.h>

enum { SOURCE_MAX_BYTES = 64 << 20, SOURCE_MAX_LINE = 64 << 10 };

struct source {
    struct weft_setup *setup;
    const char *path;
    char *text;     /* every line ends with '\n', and the text with its only NUL */
    uint32_t lines; /* in `text` */
    bool guessed;   /* the file was not Unicode, and was taken to be Windows-1252 */
};

struct source source_load(struct weft_setup *setup, const char *path);

/* With lines of any length, as JSON and XML may have. */
struct source source_load_document(struct weft_setup *setup, const char *path);

/* Refuses with "path:line: " in front. Line 0 stands for the whole file. */
WEFT_NORETURN WEFT_PRINTF(3) void source_reject(const struct source *source, uint32_t line,
                                                const char *format, ...);

enum { SOURCE_MESSAGE = 1024, EXCERPT_BYTES = 40 };

/* The start of a user's text, fit to print in a message of one line. */
struct excerpt {
    char text[EXCERPT_BYTES + sizeof "..."];
};

struct excerpt excerpt_of(const char *text);

#endif
