#include "abm/demography/intervals.h"

#include <math.h>
#include <string.h>

#include "abm/demography/borders.h"
#include "engine/input/number.h"
#include "engine/input/source.h"

enum { MAX_LABEL_DIGITS = 6, ABRIDGED_WIDTH = 5 };

static bool take_whole(const char **at, double *value)
{
    const size_t digits = strspn(*at, "0123456789");
    if (digits == 0 || digits > MAX_LABEL_DIGITS)
        return false;
    *value = 0;
    for (size_t i = 0; i < digits; i++)
        *value = *value * 10 + ((*at)[i] - '0');
    *at += digits;
    *at += strspn(*at, " ");
    return true;
}

/* "110+" and "15-19". The end stays as it is written. "12-", which the Human Fertility Database
 * has for its first age, is a start alone, and a spreadsheet makes -12 of it. */
static bool parse_label(const char *text, struct interval *interval)
{
    static const char en_dash[] = "\u2013";
    if (strcmp(text, "12-") == 0 || strcmp(text, "-12") == 0) {
        *interval = (struct interval){12, NAN};
        return true;
    }
    if (!take_whole(&text, &interval->from))
        return false;
    interval->to = INFINITY;
    if (strcmp(text, "+") == 0)
        return true;
    if (*text == '-')
        text++;
    else if (strncmp(text, en_dash, strlen(en_dash)) == 0)
        text += strlen(en_dash);
    else
        return false;
    text += strspn(text, " ");
    return take_whole(&text, &interval->to) && *text == '\0';
}

/* R and pandas write an absent or infinite end in these ways. */
static bool means_open(const char *text)
{
    static const char *const words[] = {"", "+", "NA", "Inf", "inf"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (strcmp(text, words[i]) == 0)
            return true;
    return false;
}

/* "4-Jan" and "01/04/2024", which were "1-4". */
static bool is_date(const char *text)
{
    const char *mark = text + strcspn(text, "-/");
    return mark > text && *mark != '\0' && number_marks(text) == MARK_NONE;
}

/* The end is NaN where the row does not give it. */
static struct interval read_row(const struct weft_input *input, size_t row,
                                const struct interval_columns *columns)
{
    struct interval interval;
    const char *start = weft_input_text(input, row, columns->from);
    if (!parse_label(start, &interval)) {
        if (is_date(start))
            weft_input_reject(input, row,
                              "the %s \"%s\" is neither a number nor a range; if a spreadsheet "
                              "made a date of it, import that column as text",
                              columns->noun, excerpt_of(start).text);
        interval = (struct interval){weft_input_number(input, row, columns->from), NAN};
    }
    if (!weft_input_has(input, columns->to))
        return interval;

    const char *end = weft_input_text(input, row, columns->to);
    struct interval open;
    if (means_open(end) || (parse_label(end, &open) && isinf(open.to)))
        interval.to = INFINITY;
    else if (!isinf(interval.to))
        interval.to = weft_input_number(input, row, columns->to);
    return interval;
}

/* The distinct starts, ascending. */
struct starts {
    double *values;
    size_t count;
};

/* "15-19" before "20-24" includes its end, and "15-20" before "20-25" does not. With nothing to
 * go by, "2020-2025" is five years, as "15-19" is. */
static bool labels_include_end(const struct interval *intervals, size_t rows,
                               const struct starts *starts)
{
    bool round = true;
    for (size_t row = 0; row < rows; row++) {
        const struct interval *label = &intervals[row];
        if (!isfinite(label->to))
            continue;
        const size_t next = borders_find(starts->values, starts->count, label->to);
        if (label->to > label->from && starts->values[next] == label->to)
            return false;
        round = round && label->to > label->from && fmod(label->to - label->from, 5) == 0;
    }
    return !round;
}

/* The ages of an abridged life table: 0, 1, 5, 10 and so on. */
static bool is_abridged(const struct starts *starts)
{
    for (size_t i = 2; i < starts->count; i++)
        if (fmod(starts->values[i], ABRIDGED_WIDTH) != 0)
            return false;
    return starts->count > 2 && starts->values[0] == 0 && starts->values[1] == 1;
}

static double least_step(const struct starts *starts)
{
    double step = starts->count > 1 ? INFINITY : 1;
    for (size_t i = 1; i < starts->count; i++)
        step = fmin(step, starts->values[i] - starts->values[i - 1]);
    return step;
}

/* A start alone gets the table's usual width, and does not simply run to the next start: that
 * would hide a missing row. */
static void infer_ends(struct weft_setup *setup, struct interval *intervals, size_t rows)
{
    struct starts starts = {weft_setup_alloc(setup, rows * sizeof *starts.values), 0};
    for (size_t row = 0; row < rows; row++)
        starts.values[row] = intervals[row].from;
    starts.count = borders_sort(starts.values, rows);

    const bool inclusive = labels_include_end(intervals, rows, &starts);
    const bool abridged = is_abridged(&starts);
    const double step = abridged ? ABRIDGED_WIDTH : least_step(&starts);
    for (struct interval *interval = intervals; interval < intervals + rows; interval++) {
        if (!isnan(interval->to))
            interval->to += inclusive;
        else if (abridged && interval->from <= 1)
            interval->to = interval->from == 0 ? 1 : ABRIDGED_WIDTH;
        else
            interval->to = interval->from + step;
    }
}

const struct interval *intervals_read(struct weft_setup *setup, const struct weft_input *input,
                                      const struct interval_columns *columns, bool *implied)
{
    const size_t rows = weft_input_rows(input);
    struct interval *intervals = weft_setup_alloc(setup, rows * sizeof *intervals);
    *implied = true;
    for (size_t row = 0; row < rows; row++) {
        intervals[row] = read_row(input, row, columns);
        *implied = *implied && isnan(intervals[row].to);
    }
    if (!weft_input_has(input, columns->to))
        infer_ends(setup, intervals, rows);
    for (size_t row = 0; row < rows; row++)
        if (intervals[row].to <= intervals[row].from)
            weft_input_reject(input, row,
                              "the %ss from %g to %g are an empty interval; %s_to is the first "
                              "%s after it, so make it larger",
                              columns->noun, intervals[row].from, intervals[row].to, columns->noun,
                              columns->noun);
    return intervals;
}
