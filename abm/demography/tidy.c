/* Tidy tables: a row for each year or period, sex and age group. */
#include <math.h>
#include <string.h>

#include "abm/demography/intervals.h"
#include "abm/demography/records.h"
#include "engine/input/fields.h"
#include "engine/input/table.h"

enum { YEAR_FROM, SEX, AGE_FROM, AGE_TO, VALUE, YEAR_TO };

static const char *const columns[] = {
    [QUANTITY_RATE] = "year_from|year|period?,sex|gender?,age_from|age|age_group,age_to?,"
                      "rate|mx|asfr,year_to?",
    [QUANTITY_COUNT] = "year?,sex|gender,age_from|age|age_group,age_to?,count|population",
};

static enum record_sex read_sex(const struct weft_input *input, size_t row)
{
    static const struct {
        const char *word;
        enum record_sex sex;
    } words[] = {
        {"female", RECORD_FEMALE}, {"f", RECORD_FEMALE},     {"females", RECORD_FEMALE},
        {"woman", RECORD_FEMALE},  {"women", RECORD_FEMALE}, {"male", RECORD_MALE},
        {"m", RECORD_MALE},        {"males", RECORD_MALE},   {"man", RECORD_MALE},
        {"men", RECORD_MALE},      {"both", RECORD_BOTH},    {"both sexes", RECORD_BOTH},
        {"total", RECORD_BOTH},
    };
    if (!weft_input_has(input, SEX))
        return RECORD_BOTH;
    const char *text = weft_input_text(input, row, SEX);
    if (*text == '\0')
        weft_input_reject(input, row, "sex is empty; write female or male in every row");
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (same_name(text, strlen(text), words[i].word, strlen(words[i].word)))
            return words[i].sex;
    weft_input_reject(input, row, "the sex \"%s\" is not known; write female or male, or F or M",
                      excerpt_of(text).text);
}

static void read_years(const struct weft_input *input, enum quantity quantity,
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
        quantity == QUANTITY_RATE
            ? intervals_read(records->source.setup, input, &year_columns, &implied)
            : NULL;
    for (size_t row = 0; row < records->count; row++) {
        struct record *record = &records->items[row];
        record->year_from = periods ? periods[row].from : weft_input_number(input, row, YEAR_FROM);
        record->year_to = periods ? periods[row].to : INFINITY;
    }
}

/* Rows for both sexes together, next to rows for each, only repeat them. */
static void drop_totals(struct records *records)
{
    size_t kept = 0;
    for (size_t i = 0; i < records->count; i++)
        if (records->items[i].sex != RECORD_BOTH)
            records->items[kept++] = records->items[i];
    if (kept > 0)
        records->count = kept;
}

struct records tidy_records(const struct source *source, enum quantity quantity)
{
    static const struct interval_columns age_columns = {"age", AGE_FROM, AGE_TO};
    const struct weft_input *input = table_parse(source, columns[quantity]);
    struct records records = {.source = *source, .count = weft_input_rows(input)};
    records.items = weft_setup_alloc(source->setup, records.count * sizeof *records.items);

    const struct interval *ages =
        intervals_read(source->setup, input, &age_columns, &records.ends_implied);
    for (size_t row = 0; row < records.count; row++)
        records.items[row] = (struct record){
            .year_from = -INFINITY,
            .year_to = INFINITY,
            .age_from = ages[row].from,
            .age_to = ages[row].to,
            .value = weft_input_number(input, row, VALUE),
            .sex = read_sex(input, row),
            .line = table_line(input, row),
        };
    read_years(input, quantity, &records);
    drop_totals(&records);
    return records;
}
