#include "engine/input/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/input/fields.h"

enum { MAX_DIGITS = 100, MAX_EXPONENT = 9999, GROUP = 3 };

/* The value is digits * 10^exponent. Written so, it has no decimal mark for strtod to disagree
 * about. */
struct scan {
    const char *at;
    char digits[MAX_DIGITS + 16];
    size_t count;
    int32_t exponent;
    bool grouped;
};

static bool is_digit(char byte)
{
    return byte >= '0' && byte <= '9';
}

static bool take(struct scan *scan, const char *word)
{
    const size_t size = strlen(word);
    if (strncmp(scan->at, word, size) != 0)
        return false;
    scan->at += size;
    return true;
}

/* True for a minus. */
static bool take_sign(struct scan *scan)
{
    return !take(scan, "+") && (take(scan, "-") || take(scan, "\u2212"));
}

static size_t take_digits(struct scan *scan)
{
    const size_t before = scan->count;
    while (is_digit(*scan->at) && scan->count < MAX_DIGITS)
        scan->digits[scan->count++] = *scan->at++;
    return scan->count - before;
}

static bool take_separator(struct scan *scan, enum marks mark)
{
    const size_t space = space_size(scan->at);
    scan->at += space;
    return space > 0 || take(scan, mark == MARK_POINT ? "," : ".") || take(scan, "'") ||
           take(scan, "\u2019");
}

static bool take_whole_part(struct scan *scan, enum marks mark)
{
    const size_t leading = take_digits(scan);
    if (leading == 0 || leading > GROUP || scan->digits[0] == '0')
        return true;
    while (take_separator(scan, mark)) {
        scan->grouped = true;
        if (take_digits(scan) != GROUP)
            return false;
    }
    return true;
}

static bool take_exponent(struct scan *scan)
{
    if (!take(scan, "e") && !take(scan, "E"))
        return true;
    const bool negative = take_sign(scan);
    if (scan->grouped || !is_digit(*scan->at))
        return false;
    int32_t exponent = 0;
    while (is_digit(*scan->at) && exponent <= MAX_EXPONENT)
        exponent = exponent * 10 + (*scan->at++ - '0');
    scan->exponent += negative ? -exponent : exponent;
    return true;
}

static bool scan_magnitude(struct scan *scan, enum marks mark)
{
    if (!take_whole_part(scan, mark))
        return false;
    if (take(scan, mark == MARK_POINT ? "." : ","))
        scan->exponent = -(int32_t)take_digits(scan);
    return scan->count > 0 && take_exponent(scan) && *scan->at == '\0';
}

bool number_parse(const char *text, enum marks mark, double *value)
{
    struct scan scan = {.at = text};
    const bool negative = take_sign(&scan);
    if (!scan_magnitude(&scan, mark))
        return false;
    if (scan.exponent != 0)
        snprintf(scan.digits + scan.count, sizeof scan.digits - scan.count, "e%d", scan.exponent);
    const double magnitude = strtod(scan.digits, NULL);
    *value = negative && magnitude > 0 ? -magnitude : magnitude;
    return isfinite(magnitude);
}

static bool has_form(const char *text, enum marks mark)
{
    struct scan scan = {.at = text};
    take_sign(&scan);
    return scan_magnitude(&scan, mark);
}

enum marks number_marks(const char *text)
{
    const bool point = has_form(text, MARK_POINT), comma = has_form(text, MARK_COMMA);
    if (point)
        return comma ? MARK_BOTH : MARK_POINT;
    return comma ? MARK_COMMA : MARK_NONE;
}

bool number_is_grouped(const char *text, enum marks mark)
{
    struct scan scan = {.at = text};
    take_sign(&scan);
    return scan_magnitude(&scan, mark) && scan.grouped;
}
