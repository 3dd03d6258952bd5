/* Text for people: errors on standard error, everything else on standard output. */
#ifndef CLI_PRINT_H
#define CLI_PRINT_H

#include <stdint.h>

#include <weft/run.h>

#include "engine/run/message.h"

/* Prints "weft: " and the message. Returns WEFT_BAD_INPUT, for `return complain(...)`. */
WEFT_PRINTF(1) enum weft_status complain(const char *format, ...);

/* Returns WEFT_NO_RESOURCES. */
enum weft_status complain_of_memory(void);
enum weft_status complain_of(const struct message *why); /* returns the status that it calls for */

/* A term, and beside it a text that is wrapped in its column. */
void print_entry(int term_width, const char *term, const char *text);

/* A paragraph or several, wrapped. */
void print_wrapped(const char *text);

/* Flushes standard output, and complains if any of it was lost. */
enum weft_status finish_output(void);

/* The same where the results went elsewhere, so that a reader that has gone is no failure. */
enum weft_status finish_remarks(void);

/* Keeps any error for those two. */
void flush_output(void);

/* Returned by value, so that `figure_of_count(n).text` can be an argument of printf. */
struct figure {
    char text[32];
};

struct figure figure_of_count(uint64_t count);   /* 1,234,567 */
struct figure figure_of_rate(double per_second); /* 1.2 M */
struct figure figure_of_seconds(double seconds); /* 0.25 s, 3 min 20 s, 2 h 5 min */

#endif
