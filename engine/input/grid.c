/* A grid of numbers without a header. */
#include <string.h>

#include <weft/input.h>

#include "engine/input/number.h"
#include "engine/input/source.h"

static const char PADDING[] = " \t\"", FILLER[] = " \t\",;";

struct reading {
    struct source source;
    double low, high;
    const char *separators;
    uint32_t line;
    double *values;
    size_t count;
};

static char *trimmed(char *text, const char *front, const char *back)
{
    text += strspn(text, front);
    for (size_t size = strlen(text); size > 0 && strchr(back, text[size - 1]); size--)
        text[size - 1] = '\0';
    return text;
}

/* A spreadsheet's errors, such as #N/A, are no comments. */
static bool is_comment(const char *row)
{
    return row[0] == '#' && (row[1] < 'A' || row[1] > 'Z');
}

static const char *separators_of(const char *row)
{
    if (strchr(row, ';'))
        return ";";
    return strchr(row, ',') && !strchr(row, '\t') ? "," : " \t";
}

static void add_value(struct reading *reading, const char *cell, uint32_t column)
{
    const enum marks mark = strchr(cell, ',') ? MARK_COMMA : MARK_POINT;
    double value = 0;
    if (!number_parse(cell, mark, &value) || number_is_grouped(cell, mark))
        source_reject(&reading->source, reading->line,
                      "\"%s\" in column %u is not a number; give only rows of numbers such as 4 or "
                      "0.5, and start any other line with \"# \"",
                      excerpt_of(cell).text, column);
    if (value < reading->low || value > reading->high)
        source_reject(&reading->source, reading->line,
                      "%s in column %u is out of range; give %g to %g", excerpt_of(cell).text,
                      column, reading->low, reading->high);
    reading->values[reading->count++] = value;
}

/* Returns its width. Blanks may come in runs, but other separators enclose a cell each. */
static uint32_t read_row(struct reading *reading, char *row)
{
    uint32_t width = 0;
    if (!reading->separators)
        reading->separators = separators_of(row);
    while (row) {
        const char *cell = trimmed(strsep(&row, reading->separators), PADDING, PADDING);
        if (*cell != '\0' || *reading->separators != ' ')
            add_value(reading, cell, ++width);
    }
    return width;
}

struct weft_grid weft_input_grid(struct weft_setup *setup, const char *path, double low,
                                 double high)
{
    struct reading reading = {.source = source_load(setup, path), .low = low, .high = high};
    /* A number and what ends it take two bytes at least. */
    reading.values = weft_setup_alloc(setup, strlen(reading.source.text) / 2 * sizeof(double));
    struct weft_grid grid = {.values = reading.values};
    for (char *rest = reading.source.text; rest;) {
        char *row = trimmed(strsep(&rest, "\n"), PADDING, FILLER);
        reading.line++;
        if (*row == '\0' || is_comment(row))
            continue;
        const uint32_t width = read_row(&reading, row);
        if (grid.height++ > 0 && width != grid.width)
            source_reject(&reading.source, reading.line,
                          "the row has %u numbers but those above have %u; make all equally long",
                          width, grid.width);
        grid.width = width;
    }
    if (grid.height == 0)
        source_reject(&reading.source, 0, "there are no numbers; give a row of them on each line");
    return grid;
}
