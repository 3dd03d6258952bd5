/* The Human Mortality Database: death rates, populations and life tables. */
#include <math.h>

#include "abm/demography/database.h"
#include "abm/demography/formats.h"
#include "abm/demography/wide.h"
#include "engine/input/table.h"

/* Without a title, only the size of the numbers tells a population from death rates. */
static void check_population(const struct records *records)
{
    enum { HIGHEST_RATE = 6 }; /* one death, and the least exposure that the database assigns */
    bool fractions = false;
    for (size_t i = 0; i < records->count; i++) {
        const double value = records->items[i].value;
        if (value > HIGHEST_RATE)
            return;
        fractions = fractions || (value > 0 && value < 1);
    }
    if (records->count == 0)
        source_reject(&records->source, 0,
                      "every row is from before a change of territory; add those marked +");
    if (fractions)
        reject_content(&records->source, records->items[0].line, "rates", CONTENT_POPULATION);
}

struct records hmd_by_sex(const struct source *source, enum content content)
{
    const struct weft_input *input = table_parse(source, "year,age,female,male");
    const struct records rows = wide_rows(source, input, content);
    struct records records = {.source = *source, .ends_implied = rows.ends_implied};
    records.items = weft_setup_alloc(source->setup, SEXES * rows.count * sizeof *records.items);
    for (size_t row = 0; row < rows.count; row++) {
        for (size_t sex = 0; sex < SEXES && !isnan(rows.items[row].year_from); sex++) {
            struct record *record = &records.items[records.count++];
            *record = rows.items[row];
            record->sex = (enum record_sex)sex;
            record->value = wide_value(input, row, WIDE_FIRST_VALUE + sex);
        }
    }
    if (content == CONTENT_POPULATION)
        check_population(&records);
    else
        wide_settle_missing(&records, content == CONTENT_MORTALITY ? OLD_AGE : INFINITY);
    return records;
}

/* A life table's mx, held constant, loses too many where deaths fall early in a group, as those of
 * infants do. So a closed group gets the total hazard that gives its qx, and every lx is met. A
 * group of several years is split into single ones, whose hazards rise or fall by the one factor
 * that also gives its ax. */
enum { MX = WIDE_FIRST_VALUE, QX, AX };
enum { WIDEST_SPLIT = 10, HALVINGS = 30, STEEPEST = 3 /* the logarithm of that factor */ };

struct split {
    size_t years;
    double hazards[WIDEST_SPLIT];
};

/* Returns the mean years lived in the group by those who die in it. */
static double spread(struct split *split, double total, double slope)
{
    const double factor = exp(slope);
    double weight = 1, sum = 0, alive = 1, lived = 0;
    for (size_t i = 0; i < split->years; i++) {
        split->hazards[i] = weight;
        sum += weight;
        weight *= factor;
    }
    for (size_t i = 0; i < split->years; i++) {
        split->hazards[i] *= total / sum;
        const double dying = -expm1(-split->hazards[i]);
        lived += alive * dying / split->hazards[i];
        alive *= 1 - dying;
    }
    return (lived - alive * (double)split->years) / (1 - alive);
}

static void fit(struct split *split, double total, double ax)
{
    double low = -STEEPEST, high = STEEPEST;
    for (size_t i = 0; i < HALVINGS; i++) {
        const double slope = (low + high) / 2;
        *(spread(split, total, slope) < ax ? &low : &high) = slope;
    }
}

static size_t years_in(const struct record *row)
{
    const double width = row->age_to - row->age_from;
    return width <= WIDEST_SPLIT && width == floor(width) ? (size_t)width : 1;
}

static void add_group(struct records *records, struct record group, const struct weft_input *input,
                      size_t row)
{
    const double qx = wide_value(input, row, QX), ax = wide_value(input, row, AX);
    const double width = group.age_to - group.age_from, total = -log1p(-qx);
    if (qx < 0 || qx > 1)
        weft_input_reject(input, row, "qx %g is not a probability; give 0 to 1", qx);
    const bool has_survivors = qx < 1 && isfinite(width);
    group.value = has_survivors ? total / width : wide_value(input, row, MX);
    struct split split = {.years = years_in(&group)};
    if (!has_survivors || qx == 0 || split.years == 1 || !(ax > 0 && ax < width)) {
        records->items[records->count++] = group;
        return;
    }
    fit(&split, total, ax);
    for (size_t i = 0; i < split.years; i++) {
        group.age_to = group.age_from + 1;
        group.value = split.hazards[i];
        records->items[records->count++] = group;
        group.age_from = group.age_to;
    }
}

struct records hmd_life_table(const struct source *source, enum record_sex sex)
{
    const struct weft_input *input = table_parse(source, "year,age,mx,qx,ax");
    const struct records rows = wide_rows(source, input, CONTENT_MORTALITY);
    size_t capacity = 0;
    for (size_t row = 0; row < rows.count; row++)
        capacity += years_in(&rows.items[row]);
    struct records records = {.source = *source, .ends_implied = rows.ends_implied};
    records.items = weft_setup_alloc(source->setup, capacity * sizeof *records.items);
    for (size_t row = 0; row < rows.count; row++) {
        rows.items[row].sex = sex;
        add_group(&records, rows.items[row], input, row);
    }
    wide_settle_missing(&records, OLD_AGE);
    return records;
}
