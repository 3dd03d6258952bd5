#include "abm/demography/coverage.h"

#include <math.h>
#include <stdio.h>

#include "abm/demography/borders.h"

struct words {
    char text[96];
};

/* "ages 40 to 45" */
static struct words name_ages(double from, double to)
{
    struct words words;
    if (isinf(to))
        snprintf(words.text, sizeof words.text, "ages %g and over", from);
    else
        snprintf(words.text, sizeof words.text, "ages %g to %g", from, to);
    return words;
}

/* " for males in 2020", less what the file does not tell apart */
static struct words name_place(const struct coverage *coverage, size_t sex, size_t period)
{
    struct words words = {""};
    size_t used = 0;
    if (coverage->records->items[0].sex != RECORD_BOTH)
        used = (size_t)snprintf(words.text, sizeof words.text, " for %s", sex_name(sex));
    if (isfinite(coverage->years[period]))
        snprintf(words.text + used, sizeof words.text - used, " in %g", coverage->years[period]);
    return words;
}

static const struct record **cells_of(const struct coverage *coverage, size_t sex, size_t period)
{
    return coverage->cells[sex] + period * coverage->age_groups;
}

static void collect_borders(struct coverage *coverage)
{
    const struct records *records = coverage->records;
    const size_t ends = 2 * records->count;
    double *years = weft_setup_alloc(records->source.setup, ends * sizeof *years);
    double *ages = weft_setup_alloc(records->source.setup, (ends + 2) * sizeof *ages);
    for (size_t i = 0; i < records->count; i++) {
        years[2 * i] = records->items[i].year_from;
        years[2 * i + 1] = records->items[i].year_to;
        ages[2 * i] = records->items[i].age_from;
        ages[2 * i + 1] = records->items[i].age_to;
    }
    ages[ends] = 0;
    ages[ends + 1] = INFINITY;
    coverage->years = years;
    coverage->ages = ages;
    coverage->periods = borders_sort(years, ends) - 1;
    coverage->age_groups = borders_sort(ages, ends + 2) - 1;
}

static void place(const struct coverage *coverage, const struct record *record, size_t sex)
{
    const size_t first = borders_find(coverage->ages, coverage->age_groups, record->age_from);
    for (size_t period = borders_find(coverage->years, coverage->periods, record->year_from);
         coverage->years[period] < record->year_to; period++) {
        const struct record **cells = cells_of(coverage, sex, period);
        for (size_t group = first; coverage->ages[group] < record->age_to; group++) {
            const struct record *other = cells[group];
            if (other)
                source_reject(&coverage->records->source, record->line,
                              "%s%s overlap %s on line %u; give each sex, age and year one row",
                              name_ages(record->age_from, record->age_to).text,
                              name_place(coverage, sex, period).text,
                              name_ages(other->age_from, other->age_to).text, other->line);
            cells[group] = record;
        }
    }
}

struct coverage coverage_lay_out(const struct records *records)
{
    struct coverage coverage = {.records = records};
    collect_borders(&coverage);
    if (coverage.periods > MAX_GRID_CELLS / coverage.age_groups)
        source_reject(&records->source, 0,
                      "%zu periods by %zu age groups are more cells than the limit of %d; use "
                      "fewer distinct years and ages",
                      coverage.periods, coverage.age_groups, MAX_GRID_CELLS);
    const size_t size = coverage.periods * coverage.age_groups * sizeof(const struct record *);
    for (size_t sex = 0; sex < SEXES; sex++)
        coverage.cells[sex] = weft_setup_alloc(records->source.setup, size);

    for (size_t i = 0; i < records->count; i++)
        for (size_t sex = 0; sex < SEXES; sex++)
            if (records->items[i].sex == RECORD_BOTH || records->items[i].sex == sex)
                place(&coverage, &records->items[i], sex);
    return coverage;
}

/* One sex in one period. Its records lie in the groups from `low` to before `high`. */
struct strip {
    const struct coverage *coverage;
    size_t sex, period;
    const struct record *const *cells;
    size_t low, high;
    uint32_t last_line; /* of the oldest group */
};

static struct strip strip_of(const struct coverage *coverage, size_t sex, size_t period)
{
    struct strip strip = {coverage, sex, period, .cells = cells_of(coverage, sex, period)};
    for (size_t group = 0; group < coverage->age_groups; group++) {
        if (!strip.cells[group])
            continue;
        if (strip.high == 0)
            strip.low = group;
        strip.high = group + 1;
        strip.last_line = strip.cells[group]->line;
    }
    return strip;
}

/* The gap is the groups from `low` to before `high`, and the strip is not empty. */
static WEFT_NORETURN void reject_gap(const struct strip *strip, size_t low, size_t high)
{
    const struct coverage *coverage = strip->coverage;
    const double from = coverage->ages[low], to = coverage->ages[high];
    const struct record *after = high < strip->high ? strip->cells[high] : NULL;
    const uint32_t line = after ? after->line : strip->last_line;
    const char *advice = "add a row or widen a group next to them";
    if (isinf(to))
        advice = "add a row, or make the last group open by leaving its age_to empty";
    else if (to - from == 1)
        advice = "add a row, and mind that age_to is the first age after a group";
    source_reject(&coverage->records->source, line, "%s are missing%s; %s",
                  name_ages(from, to).text, name_place(coverage, strip->sex, strip->period).text,
                  advice);
}

static WEFT_NORETURN void reject_empty(const struct strip *strip)
{
    const struct coverage *coverage = strip->coverage;
    const struct source *source = &coverage->records->source;
    const double from = coverage->years[strip->period];
    struct strip next = *strip;
    while (next.high == 0 && next.period + 1 < coverage->periods)
        next = strip_of(coverage, strip->sex, next.period + 1);
    const double to = coverage->years[next.period + (next.high == 0)];
    if (next.high == 0 && strip->period == 0)
        source_reject(source, coverage->records->items[0].line,
                      "there are no rows for %s; add them", sex_name(strip->sex));
    if (next.high == 0)
        next = strip_of(coverage, strip->sex, strip->period - 1);
    const bool by_sex = coverage->records->items[0].sex != RECORD_BOTH;
    source_reject(source, next.cells[next.low]->line,
                  "years %g to %g are missing%s%s; add rows, and mind that year_to is the first "
                  "year after a period",
                  from, to, by_sex ? " for " : "", by_sex ? sex_name(strip->sex) : "");
}

/* Where the span of ages is free, a lost first or last row shows only beside another period: this
 * one has the very same groups, but fewer. */
static void compare_ends(const struct strip *strip, const struct strip *other)
{
    for (size_t group = strip->low; group < strip->high; group++) {
        const struct record *own = strip->cells[group], *twin = other->cells[group];
        if (!own || !twin || own->age_from != twin->age_from || own->age_to != twin->age_to)
            return;
    }
    if (other->low < strip->low)
        reject_gap(strip, other->low, strip->low);
    if (other->high > strip->high)
        reject_gap(strip, strip->high, other->high);
}

static void check_strip(const struct strip *strip, enum span span)
{
    if (strip->high == 0)
        reject_empty(strip);
    for (size_t low = span == SPAN_ANY ? strip->low : 0; low < strip->high; low++) {
        size_t high = low;
        while (!strip->cells[high])
            high++;
        if (high > low)
            reject_gap(strip, low, high);
    }
    if (span == SPAN_WHOLE_LIFE && strip->high < strip->coverage->age_groups)
        reject_gap(strip, strip->high, strip->coverage->age_groups);
}

void coverage_check(const struct coverage *coverage, enum weft_sex sex, enum span span)
{
    for (size_t period = 0; period < coverage->periods; period++) {
        const struct strip strip = strip_of(coverage, sex, period);
        check_strip(&strip, span);
        if (span == SPAN_ANY && period > 0) {
            const struct strip before = strip_of(coverage, sex, period - 1);
            compare_ends(&strip, &before);
            compare_ends(&before, &strip);
        }
    }
}
