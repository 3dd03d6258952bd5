/* Tidy tables: a row for each year or period, sex and age group. */
#include <math.h>

#include "abm/demography/formats.h"
#include "abm/demography/intervals.h"
#include "abm/demography/labels.h"
#include "engine/input/table.h"

enum { YEAR_FROM, SEX, AGE_FROM, AGE_TO, VALUE, YEAR_TO, MARITAL, PARITY };
enum { FROM_STATE = MARITAL, TO_STATE = PARITY };

static const char *columns_for(enum content content)
{
    if (content == CONTENT_POPULATION)
        return "year?,sex|gender,age_from|age|age_group,age_to?,count|population";
    if (content == CONTENT_TRANSITIONS)
        return "year_from|year|period?,sex|gender?,age_from|age|age_group?,age_to?,rate,year_to?,"
               "from|from_state,to|to_state";
    return "year_from|year|period?,sex|gender?,age_from|age|age_group,age_to?,rate|mx|asfr,"
           "year_to?,marital|marital_status?,parity?";
}

static uint32_t read_state(const struct weft_input *input, size_t row, size_t column,
                           const struct request *request)
{
    return (uint32_t)label_word(input, row, column, "state", request->states, request->state_count);
}

static uint32_t read_stratum(const struct source *source, const struct weft_input *input,
                             size_t row, const struct request *request)
{
    if (request->content == CONTENT_TRANSITIONS) {
        const uint32_t from = read_state(input, row, FROM_STATE, request);
        return from * (uint32_t)request->state_count + read_state(input, row, TO_STATE, request);
    }
    const uint32_t line = table_line(input, row);
    enum weft_marital marital = WEFT_SINGLE;
    uint32_t parity = 0;
    if (weft_input_has(input, MARITAL))
        marital = label_marital(source, line, weft_input_text(input, row, MARITAL));
    if (weft_input_has(input, PARITY))
        parity = label_parity(source, line, weft_input_text(input, row, PARITY));
    return stratum_of(marital, parity);
}

static void read_ages(const struct weft_input *input, struct records *records)
{
    static const struct interval_columns age_columns = {"age", AGE_FROM, AGE_TO};
    if (!weft_input_has(input, AGE_FROM)) {
        if (weft_input_has(input, AGE_TO))
            weft_input_reject(input, 0, "there is an age_to but no age_from; add that column");
        return;
    }
    const struct interval *ages =
        intervals_read(records->source.setup, input, &age_columns, &records->ends_implied);
    for (size_t row = 0; row < records->count; row++) {
        records->items[row].age_from = ages[row].from;
        records->items[row].age_to = ages[row].to;
    }
}

static void read_years(const struct weft_input *input, enum content content,
                       struct records *records)
{
    static const struct interval_columns year_columns = {"year", YEAR_FROM, YEAR_TO};
    if (!weft_input_has(input, YEAR_FROM)) {
        if (weft_input_has(input, YEAR_TO))
            weft_input_reject(input, 0, "there is a year_to but no year_from; add that column");
        return;
    }
    bool implied = false;
    const struct interval *periods =
        content != CONTENT_POPULATION
            ? intervals_read(records->source.setup, input, &year_columns, &implied)
            : NULL;
    for (size_t row = 0; row < records->count; row++) {
        struct record *record = &records->items[row];
        record->year_from = periods ? periods[row].from : weft_input_number(input, row, YEAR_FROM);
        record->year_to = periods ? periods[row].to : INFINITY;
    }
}

/* Rows for both sexes together, next to rows for each in the same stratum, only repeat them. */
static void drop_totals(struct records *records)
{
    uint32_t highest = 0;
    for (size_t i = 0; i < records->count; i++)
        highest = records->items[i].stratum > highest ? records->items[i].stratum : highest;
    bool *by_sex = weft_setup_alloc(records->source.setup, (highest + 1) * sizeof *by_sex);
    for (size_t i = 0; i < records->count; i++)
        by_sex[records->items[i].stratum] |= records->items[i].sex != RECORD_BOTH;
    size_t kept = 0;
    for (size_t i = 0; i < records->count; i++)
        if (records->items[i].sex != RECORD_BOTH || !by_sex[records->items[i].stratum])
            records->items[kept++] = records->items[i];
    records->count = kept;
}

struct records tidy_records(const struct source *source, const struct request *request)
{
    const struct weft_input *input = table_parse(source, columns_for(request->content));
    struct records records = {.source = *source, .count = weft_input_rows(input)};
    records.items = weft_setup_alloc(source->setup, records.count * sizeof *records.items);
    for (size_t row = 0; row < records.count; row++) {
        struct record *record = &records.items[row];
        *record = (struct record){
            .year_from = -INFINITY,
            .year_to = INFINITY,
            .age_to = INFINITY,
            .value = weft_input_number(input, row, VALUE),
            .sex = RECORD_BOTH,
            .line = table_line(input, row),
        };
        if (weft_input_has(input, SEX))
            record->sex = label_sex(source, record->line, weft_input_text(input, row, SEX));
        record->stratum = read_stratum(source, input, row, request);
    }
    read_ages(input, &records);
    read_years(input, request->content, &records);
    drop_totals(&records);
    return records;
}
