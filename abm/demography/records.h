/* A demographic file as a list of records. A reader for a format makes the list and checks each
 * record's form; what the records must add up to is checked later, the same for every format. */
#ifndef ABM_DEMOGRAPHY_RECORDS_H
#define ABM_DEMOGRAPHY_RECORDS_H

#include <weft/rates.h>

#include "engine/input/source.h"

enum record_sex { RECORD_FEMALE = WEFT_FEMALE, RECORD_MALE = WEFT_MALE, RECORD_BOTH };

/* A value for a rectangle of years and ages, neither of them empty. */
struct record {
    double year_from, year_to; /* both infinite in a file without years */
    double age_from, age_to;   /* the end is infinite for the open group */
    double value;
    enum record_sex sex; /* in one list, all are RECORD_BOTH or none is */
    uint32_t line;
};

struct records {
    struct source source;
    struct record *items;
    size_t count; /* at least 1 */
    /* The file gives only where age groups start, so the last may be meant as open. */
    bool ends_implied;
};

enum quantity { QUANTITY_RATE, QUANTITY_COUNT };

/* The format with a row for each record. */
struct records tidy_records(const struct source *source, enum quantity quantity);

/* Loads a file and picks the reader for its format. No value is negative. */
struct records records_read(struct weft_setup *setup, const char *path, enum quantity quantity);

#endif
