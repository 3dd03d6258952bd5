#include "abm/demography/records.h"

#include <math.h>

#include "abm/demography/limits.h"

static void check(const struct source *source, const struct record *record, const char *noun)
{
    if (record->value < 0)
        source_reject(source, record->line, "the %s %g is negative; give 0 or more", noun,
                      record->value);
    const double oldest = isinf(record->age_to) ? record->age_from : record->age_to;
    if (record->age_from < 0 || oldest > MAX_AGE)
        source_reject(source, record->line,
                      "the age %g is out of range; give years from 0 to %d, and leave age_to "
                      "empty for the open group",
                      record->age_from < 0 ? record->age_from : oldest, MAX_AGE);
}

struct records records_read(struct weft_setup *setup, const char *path, enum quantity quantity)
{
    const struct source source = source_load(setup, path);
    const struct records records = tidy_records(&source, quantity);
    for (size_t i = 0; i < records.count; i++)
        check(&source, &records.items[i], quantity == QUANTITY_RATE ? "rate" : "count");
    return records;
}
