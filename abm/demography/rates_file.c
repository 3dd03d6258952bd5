/* From a file's records to rates: what each kind of table must cover, and what it means. */
#include <math.h>

#include "abm/demography/coverage.h"

/* The highest rates are far above any on record, and catch tables that count for each 1,000. */
static const struct {
    enum span span;
    size_t sexes;
    double highest;
} kinds[] = {
    [WEFT_MORTALITY] = {SPAN_WHOLE_LIFE, SEXES, 50},
    [WEFT_FERTILITY] = {SPAN_ANY, 1, 2},
    [WEFT_OTHER_RATES] = {SPAN_ANY, SEXES, INFINITY},
};

enum { OPEN_FERTILE_YEARS = 5 };

static void check_values(const struct records *records, enum weft_rates_kind kind)
{
    for (size_t i = 0; i < records->count; i++) {
        const struct record *record = &records->items[i];
        if (record->value > kinds[kind].highest)
            source_reject(&records->source, record->line,
                          "the rate %g is above the limit of %g; give events for each person-year, "
                          "not for each 1000",
                          record->value, kinds[kind].highest);
        if (kind == WEFT_FERTILITY && record->sex == RECORD_MALE && record->value > 0)
            source_reject(&records->source, record->line,
                          "this is a fertility rate for males; give births for each woman-year");
    }
}

static void open_oldest_group(struct records *records)
{
    double oldest = 0;
    for (size_t i = 0; i < records->count; i++)
        oldest = fmax(oldest, records->items[i].age_from);
    for (size_t i = 0; i < records->count; i++)
        if (records->items[i].age_from == oldest)
            records->items[i].age_to = INFINITY;
}

/* Taken at its word, "45+" would have women give birth at 90. */
static void close_open_groups(struct records *records)
{
    bool told = false;
    for (size_t i = 0; i < records->count; i++) {
        struct record *record = &records->items[i];
        if (!isinf(record->age_to))
            continue;
        record->age_to = record->age_from + OPEN_FERTILE_YEARS;
        if (!told && record->value > 0) {
            weft_setup_note(records->source.setup,
                            "%s:%u: the open group of fertility is taken to end at age %g",
                            records->source.path, record->line, record->age_to);
            told = true;
        }
    }
}

static void check_years(const struct coverage *coverage)
{
    const struct source *source = &coverage->records->source;
    const double first = coverage->years[0], last = coverage->years[coverage->periods];
    if (source->setup->start < first) {
        const struct record *record = coverage->records->items;
        while (record->year_from != first)
            record++;
        source_reject(source, record->line,
                      "the rates begin in %g, after the start in %g; start later or add rows",
                      first, source->setup->start);
    }
    if (weft_setup_until(source->setup) > last)
        weft_setup_note(source->setup, "%s ends in %g; its last rates hold from then on",
                        source->path, last);
}

static const struct weft_rates *to_rates(const struct coverage *coverage, size_t sexes)
{
    struct weft_setup *setup = coverage->records->source.setup;
    struct weft_rate_grid grid = {
        .years = coverage->periods > 1 ? coverage->years : NULL,
        .periods = coverage->periods,
        .ages = coverage->ages,
        .age_groups = coverage->age_groups,
    };
    const size_t cells = grid.periods * grid.age_groups;
    for (size_t sex = 0; sex < sexes; sex++) {
        double *values = weft_setup_alloc(setup, cells * sizeof *values);
        for (size_t i = 0; i < cells; i++)
            values[i] = coverage->cells[sex][i] ? coverage->cells[sex][i]->value : 0;
        grid.rates[sex] = values;
    }
    return weft_rates_new(setup, &grid);
}

const struct weft_rates *weft_rates_read(struct weft_setup *setup, const char *path,
                                         enum weft_rates_kind kind)
{
    if ((size_t)kind >= sizeof kinds / sizeof *kinds)
        weft_setup_reject(setup, "%d is not a kind of rates; give a weft_rates_kind", (int)kind);
    struct records records = records_read(setup, path, QUANTITY_RATE);
    check_values(&records, kind);
    if (kind == WEFT_MORTALITY && records.ends_implied)
        open_oldest_group(&records);
    if (kind == WEFT_FERTILITY)
        close_open_groups(&records);

    const struct coverage coverage = coverage_lay_out(&records);
    for (size_t sex = 0; sex < kinds[kind].sexes; sex++)
        coverage_check(&coverage, (enum weft_sex)sex, kinds[kind].span);
    check_years(&coverage);
    return to_rates(&coverage, kinds[kind].sexes);
}
