/* From a file's records to rates: what each kind of table must cover, and what it means. */
#include "abm/demography/rates_file.h"

#include <math.h>
#include <stdlib.h>

#include "abm/demography/coverage.h"

/* The highest rates are far above any on record, and catch tables that count for each 1,000. */
static const struct {
    enum span span;
    size_t sexes;
    double highest;
} kinds[] = {
    [CONTENT_MORTALITY] = {SPAN_WHOLE_LIFE, SEXES, MAX_DEATH_RATE},
    [CONTENT_FERTILITY] = {SPAN_ANY, 1, 2},
    [CONTENT_OTHER_RATES] = {SPAN_ANY, SEXES, INFINITY},
    [CONTENT_TRANSITIONS] = {SPAN_ANY, SEXES, INFINITY},
};

enum { OPEN_FERTILE_YEARS = 5 };

static void check_values(const struct records *records, enum content kind)
{
    for (size_t i = 0; i < records->count; i++) {
        const struct record *record = &records->items[i];
        if (record->value > kinds[kind].highest)
            source_reject(&records->source, record->line,
                          "the rate %g is above the limit of %g; give events for each person-year, "
                          "not for each 1000",
                          record->value, kinds[kind].highest);
        if (kind == CONTENT_FERTILITY && record->sex == RECORD_MALE && record->value > 0)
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

static double last_year(const struct records *records)
{
    double last = -INFINITY;
    for (size_t i = 0; i < records->count; i++)
        last = fmax(last, records->items[i].year_to);
    return last;
}

static void check_years(const struct coverage *coverage, double file_ends)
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
    if (last < file_ends && weft_setup_until(source->setup) > last)
        weft_setup_note(source->setup,
                        "%s:%u: these rates end in %g, before the file's others; their last hold "
                        "from then on",
                        source->path, coverage->records->items[0].line, last);
}

static void note_ends(const struct files *files)
{
    const struct source *females = &files->of[WEFT_FEMALE]->source;
    const struct source *males = &files->of[WEFT_MALE]->source;
    const double ends[SEXES] = {last_year(files->of[WEFT_FEMALE]), last_year(files->of[WEFT_MALE])};
    const bool together = ends[WEFT_FEMALE] == ends[WEFT_MALE];
    for (size_t sex = 0; sex < (together ? 1 : SEXES); sex++) {
        if (weft_setup_until(females->setup) <= ends[sex])
            continue;
        if (together && females != males)
            weft_setup_note(females->setup,
                            "%s and %s end as %g begins; their last rates hold from then on",
                            females->path, males->path, ends[sex]);
        else
            weft_setup_note(females->setup,
                            "%s ends as %g begins; its last rates hold from then on",
                            files->of[sex]->source.path, ends[sex]);
    }
}

/* Where nobody was left to count, or the last few did not die, a rate is missing or 0. Zeros that
 * begin before old age are meant. Returns whether a rate was replaced. */
static bool mend_oldest(const struct coverage *coverage, double *rates)
{
    size_t zeros_from = coverage->age_groups;
    while (zeros_from > 0 && !(rates[zeros_from - 1] > 0))
        zeros_from--;
    const bool zeros_meant = coverage->ages[zeros_from] < OLD_AGE;
    bool mended = false;
    for (size_t group = 1; group < coverage->age_groups; group++) {
        if (isnan(rates[group]) || (group >= zeros_from && !zeros_meant)) {
            rates[group] = rates[group - 1];
            mended = true;
        }
    }
    return mended;
}

static bool run_meets(const struct coverage *coverage, size_t period)
{
    const struct weft_setup *setup = coverage->records->source.setup;
    return coverage->years[period] < weft_setup_until(setup) &&
           (coverage->years[period + 1] > setup->start || period + 1 == coverage->periods);
}

static const double *values_of(const struct coverage *coverage, size_t sex, enum content kind)
{
    const struct source *source = &coverage->records->source;
    const size_t cells = coverage->periods * coverage->age_groups;
    double *values = weft_setup_alloc(source->setup, cells * sizeof *values);
    for (size_t i = 0; i < cells; i++)
        values[i] = coverage->cells[sex][i] ? coverage->cells[sex][i]->value : 0;
    for (size_t period = 0; kind == CONTENT_MORTALITY && period < coverage->periods; period++)
        if (mend_oldest(coverage, values + period * coverage->age_groups) &&
            run_meets(coverage, period))
            weft_setup_note(source->setup,
                            "%s: some rates at the oldest ages are missing or 0; each takes the "
                            "rate of the age before",
                            source->path);
    return values;
}

static void add_stratum(struct rates_file *file, const struct records *stratum, enum content kind,
                        double file_ends)
{
    const struct coverage coverage = coverage_lay_out(stratum);
    struct weft_rate_grid grid = {
        .years = coverage.periods > 1 ? coverage.years : NULL,
        .periods = coverage.periods,
        .ages = coverage.ages,
        .age_groups = coverage.age_groups,
    };
    for (size_t sex = 0; sex < kinds[kind].sexes; sex++) {
        if (!records_have(stratum, (enum weft_sex)sex))
            continue;
        coverage_check(&coverage, (enum weft_sex)sex, kinds[kind].span);
        grid.rates[sex] = values_of(&coverage, sex, kind);
    }
    check_years(&coverage, file_ends);
    const struct given given = {weft_rates_new(stratum->source.setup, &grid), stratum->items->line};
    for (size_t sex = 0; sex < SEXES; sex++)
        if (grid.rates[sex])
            file->given[sex][stratum->items->stratum] = given;
}

static int by_stratum(const void *left, const void *right)
{
    const struct record *a = left, *b = right;
    if (a->stratum != b->stratum)
        return a->stratum < b->stratum ? -1 : 1;
    if (a->line != b->line)
        return a->line < b->line ? -1 : 1;
    return a->sex != b->sex ? (int)a->sex - (int)b->sex
                            : (a->age_from > b->age_from) - (a->age_from < b->age_from);
}

static void add_file(struct rates_file *file, struct records *records, enum content kind)
{
    check_values(records, kind);
    if (kind == CONTENT_FERTILITY)
        close_open_groups(records);
    qsort(records->items, records->count, sizeof *records->items, by_stratum);
    const double ends = last_year(records);
    for (size_t from = 0, to = 0; from < records->count; from = to) {
        while (to < records->count && records->items[to].stratum == records->items[from].stratum)
            to++;
        struct records stratum = *records;
        stratum.items += from;
        stratum.count = to - from;
        if (kind == CONTENT_MORTALITY && records->ends_implied)
            open_oldest_group(&stratum);
        add_stratum(file, &stratum, kind, ends);
    }
}

struct rates_file rates_file_read(struct weft_setup *setup, const char *paths,
                                  const struct request *request, size_t strata)
{
    struct rates_file file = {.files = records_read(setup, paths, request)};
    for (size_t sex = 0; sex < SEXES; sex++)
        file.given[sex] = weft_setup_alloc(setup, strata * sizeof *file.given[sex]);
    add_file(&file, file.files.of[WEFT_FEMALE], request->content);
    if (file.files.of[WEFT_MALE] != file.files.of[WEFT_FEMALE])
        add_file(&file, file.files.of[WEFT_MALE], request->content);
    note_ends(&file.files);
    return file;
}
