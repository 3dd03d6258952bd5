#include "cli/print.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "engine/run/shortage.h"

enum { PAGE_WIDTH = 80 };

static int output_error; /* the first */

enum weft_status complain(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("weft: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    return WEFT_BAD_INPUT;
}

enum weft_status complain_of(const struct message *why)
{
    complain("%s", why->text);
    return message_status(why);
}

enum weft_status complain_of_memory(void)
{
    complain("the system has no more memory to give; free some");
    return WEFT_NO_RESOURCES;
}

/* The cursor is already at `indent`. */
static void wrap(const char *text, int indent)
{
    int column = indent;
    while (*text) {
        const int length = (int)strcspn(text, " \n");
        const bool is_first = column == indent;
        if (!is_first && column + 1 + length > PAGE_WIDTH)
            column = printf("\n%*s%.*s", indent, "", length, text) - 1;
        else
            column += printf("%s%.*s", is_first ? "" : " ", length, text);
        text += length;
        if (*text == '\n' && text[1])
            column = printf("\n%*s", indent, "") - 1;
        text += *text != '\0';
    }
    putchar('\n');
}

void print_entry(int term_width, const char *term, const char *text)
{
    if ((int)strlen(term) > term_width)
        printf("  %s\n%*s", term, term_width + 4, "");
    else
        printf("  %-*s  ", term_width, term);
    wrap(text, term_width + 4);
}

void print_wrapped(const char *text)
{
    wrap(text, 0);
}

void flush_output(void)
{
    if ((fflush(stdout) != 0 || ferror(stdout)) && !output_error)
        output_error = errno ? errno : EIO;
}

enum weft_status finish_remarks(void)
{
    flush_output();
    return is_shortage(output_error) ? finish_output() : WEFT_OK;
}

enum weft_status finish_output(void)
{
    flush_output();
    if (!output_error)
        return WEFT_OK;
    complain("cannot write to standard output (%s); send it elsewhere", strerror(output_error));
    return WEFT_NO_RESOURCES;
}

struct figure figure_of_count(uint64_t count)
{
    char digits[24];
    const int length = snprintf(digits, sizeof digits, "%" PRIu64, count);
    struct figure figure = {{0}};
    char *at = figure.text;
    for (int i = 0; i < length; i++) {
        if (i > 0 && (length - i) % 3 == 0)
            *at++ = ',';
        *at++ = digits[i];
    }
    return figure;
}

struct figure figure_of_rate(double per_second)
{
    if (per_second < 1e6)
        return figure_of_count((uint64_t)per_second);
    struct figure figure;
    snprintf(figure.text, sizeof figure.text, "%.1f M", per_second / 1e6);
    return figure;
}

struct figure figure_of_seconds(double seconds)
{
    struct figure figure;
    const uint32_t whole = seconds < UINT32_MAX ? (uint32_t)seconds : UINT32_MAX;
    if (whole < 60)
        snprintf(figure.text, sizeof figure.text, "%.*f s", seconds < 1 ? 2 : 1, seconds);
    else if (whole < 3600)
        snprintf(figure.text, sizeof figure.text, "%u min %u s", whole / 60, whole % 60);
    else if (whole < 100 * 3600)
        snprintf(figure.text, sizeof figure.text, "%u h %u min", whole / 3600, whole / 60 % 60);
    else
        snprintf(figure.text, sizeof figure.text, "%u days", whole / 86400);
    return figure;
}
