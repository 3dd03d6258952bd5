#include "abm/demography/wide.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "abm/demography/intervals.h"
#include "engine/input/table.h"

/* "2011-" is the count before a change of territory, and "2011+" the one after it, to which the
 * rates of 2011 belong. A spreadsheet makes -2011 of the first. */
static double read_date(const struct weft_input *input, size_t row)
{
    const char *text = weft_input_text(input, row, WIDE_YEAR);
    const char *sign = text + strspn(text, "0123456789");
    if (sign > text && strcmp(sign, "+") == 0)
        return (double)strtol(text, NULL, 10);
    if (sign > text && strcmp(sign, "-") == 0)
        return NAN;
    const double year = weft_input_number(input, row, WIDE_YEAR);
    return year < 0 ? NAN : year;
}

struct records wide_rows(const struct source *source, const struct weft_input *input,
                         enum content content)
{
    static const struct interval_columns ages_at = {"age", WIDE_AGE, SIZE_MAX};
    static const struct interval_columns years_at = {"year", WIDE_YEAR, SIZE_MAX};
    struct records rows = {.source = *source, .count = weft_input_rows(input)};
    rows.items = weft_setup_alloc(source->setup, rows.count * sizeof *rows.items);
    bool implied = false;
    const struct interval *ages =
        intervals_read(source->setup, input, &ages_at, &rows.ends_implied);
    const struct interval *years = content == CONTENT_POPULATION
                                       ? NULL
                                       : intervals_read(source->setup, input, &years_at, &implied);
    for (size_t row = 0; row < rows.count; row++)
        rows.items[row] = (struct record){
            .year_from = years ? years[row].from : read_date(input, row),
            .year_to = years ? years[row].to : INFINITY,
            .age_from = ages[row].from,
            .age_to = ages[row].to,
            .line = table_line(input, row),
        };
    return rows;
}

/* R writes NA for what it read as missing, and pandas nothing. */
double wide_value(const struct weft_input *input, size_t row, size_t column)
{
    const char *text = weft_input_text(input, row, column);
    if (strcmp(text, ".") == 0 || strcmp(text, "NA") == 0 || *text == '\0')
        return NAN;
    return weft_input_number(input, row, column);
}

void wide_settle_missing(struct records *records, double needed_until)
{
    struct weft_setup *setup = records->source.setup;
    double last = -INFINITY, from = -INFINITY, to = INFINITY;
    for (size_t i = 0; i < records->count; i++)
        last = fmax(last, records->items[i].year_from);
    for (size_t i = 0; i < records->count; i++) {
        const struct record *record = &records->items[i];
        if (!isnan(record->value) || record->age_from >= needed_until)
            continue;
        if (record->year_to <= setup->start && record->year_from < last)
            from = fmax(from, record->year_to);
        else if (record->year_from > setup->start && record->year_from >= weft_setup_until(setup))
            to = fmin(to, record->year_from);
        else
            source_reject(&records->source, record->line,
                          "the rate at age %g in %g is missing; fill it in, or run in other years",
                          record->age_from, record->year_from);
    }
    size_t kept = 0;
    for (size_t i = 0; i < records->count; i++)
        if (records->items[i].year_from >= from && records->items[i].year_from < to)
            records->items[kept++] = records->items[i];
    if (kept == 0)
        source_reject(&records->source, records->items[0].line,
                      "there are no rates for the start in %g; start in a year that has them",
                      setup->start);
    records->count = kept;
}
