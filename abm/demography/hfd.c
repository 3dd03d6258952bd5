/* The Human Fertility Database: birth rates for all women, and for those of each parity. */
#include <math.h>

#include "abm/demography/database.h"
#include "abm/demography/formats.h"
#include "abm/demography/wide.h"
#include "engine/input/table.h"

enum { LAST_AGE = 55, ORDERS = 5 };

/* The database divides the births at "55+" by the women aged 55, so its rates add up to the total
 * fertility rate if that group is one year wide. */
static void close_last_age(struct records *records)
{
    bool single_years = false;
    for (size_t i = 0; i < records->count; i++)
        single_years = single_years || records->items[i].age_from == LAST_AGE - 1;
    for (size_t i = 0; single_years && i < records->count; i++)
        if (records->items[i].age_from == LAST_AGE)
            records->items[i].age_to = LAST_AGE + 1;
}

struct records hfd_rates(const struct source *source, bool has_orders)
{
    struct records records = tidy_records(source, &(struct request){.content = CONTENT_FERTILITY});
    close_last_age(&records);
    if (has_orders)
        weft_setup_note(source->setup,
                        "%s: only the total ASFR is used, as the rates by birth order are not "
                        "those of each parity; the HFD's mi file has those",
                        source->path);
    return records;
}

/* A rate is missing where too few women have the parity, as at the youngest ages. It is taken as 0
 * unless that of first births is missing too. */
struct records hfd_by_parity(const struct source *source)
{
    const struct weft_input *input = table_parse(source, "year,age,m1x,m2x,m3x,m4x,m5px");
    const struct records rows = wide_rows(source, input, CONTENT_FERTILITY);
    struct records records = {.source = *source};
    records.items = weft_setup_alloc(source->setup, ORDERS * rows.count * sizeof *records.items);
    for (size_t row = 0; row < rows.count; row++) {
        const bool has_first = !isnan(wide_value(input, row, WIDE_FIRST_VALUE));
        for (uint32_t parity = 0; parity < ORDERS; parity++) {
            const double value = wide_value(input, row, WIDE_FIRST_VALUE + parity);
            struct record *record = &records.items[records.count++];
            *record = rows.items[row];
            record->sex = RECORD_FEMALE;
            record->stratum = stratum_of(WEFT_SINGLE, parity);
            record->value = isnan(value) && has_first ? 0 : value;
        }
    }
    wide_settle_missing(&records, INFINITY);
    close_last_age(&records);
    return records;
}
