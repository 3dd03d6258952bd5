/* From a file's records to the pyramid of one year. */
#include <math.h>

#include "abm/demography/coverage.h"

static const double most_persons = 1e15;

static void keep_year(struct records *records, double year)
{
    if (isinf(records->items[0].year_from))
        return;
    struct record nearest = records->items[0];
    size_t kept = 0;
    for (size_t i = 0; i < records->count; i++) {
        const struct record record = records->items[i];
        const bool nearer = fabs(record.year_from - year) < fabs(nearest.year_from - year);
        if (!isnan(record.value) && (nearer || isnan(nearest.value)))
            nearest = record;
        if (record.year_from == year)
            records->items[kept++] = record;
    }
    if (nearest.year_from != year)
        source_reject(&records->source, nearest.line,
                      "there is no population for %g; add it, or start in a year that the file "
                      "has, such as %g",
                      year, nearest.year_from);
    records->count = kept;
}

static void check_counts(const struct records *records)
{
    const struct record *first = &records->items[0];
    if (first->sex == RECORD_BOTH)
        source_reject(&records->source, first->line,
                      "the population is not split by sex; give rows for females and for males");
    double total = 0;
    for (size_t i = 0; i < records->count; i++) {
        if (isnan(records->items[i].value))
            source_reject(&records->source, records->items[i].line,
                          "the count at age %g is missing; fill it in, or start in another year",
                          records->items[i].age_from);
        total += records->items[i].value;
        if (total > most_persons)
            source_reject(&records->source, records->items[i].line,
                          "the population passes the limit of %g; check the count", most_persons);
    }
    if (total == 0)
        source_reject(&records->source, first->line, "every count is 0; give a population");
}

static bool has_open_group(const struct records *records)
{
    for (size_t i = 0; i < records->count; i++)
        if (isinf(records->items[i].age_to))
            return true;
    return false;
}

const struct weft_pyramid *weft_pyramid_read(struct weft_setup *setup, const char *path,
                                             double year)
{
    const struct files files =
        records_read(setup, path, &(struct request){.content = CONTENT_POPULATION});
    struct records *females = files.of[WEFT_FEMALE], *males = files.of[WEFT_MALE];
    /* Any year's open group counts, so that a file that was cut short shows. */
    const enum span span =
        has_open_group(females) || has_open_group(males) ? SPAN_WHOLE_LIFE : SPAN_FROM_BIRTH;
    for (size_t sex = 0; sex < SEXES; sex++) {
        keep_year(files.of[sex], year);
        check_counts(files.of[sex]);
    }

    /* The groups go in order of sex and age, so that the order of the rows changes no sample. */
    struct weft_age_group *groups =
        weft_setup_alloc(setup, (females->count + males->count) * sizeof *groups);
    size_t count = 0;
    for (enum weft_sex sex = WEFT_FEMALE; sex <= WEFT_MALE; sex++) {
        const struct coverage coverage = coverage_lay_out(files.of[sex]);
        coverage_check(&coverage, sex, span);
        for (size_t i = 0; i < coverage.age_groups; i++) {
            const struct record *record = coverage.cells[sex][i];
            if (record && record->age_from == coverage.ages[i])
                groups[count++] =
                    (struct weft_age_group){sex, record->age_from, record->age_to, record->value};
        }
    }
    return weft_pyramid_new(setup, groups, count);
}
