/* A demographic file as a list of records. A reader for a format makes the list and checks each
 * record's form; what the records must add up to is checked later, the same for every format. */
#ifndef ABM_DEMOGRAPHY_RECORDS_H
#define ABM_DEMOGRAPHY_RECORDS_H

#include <weft/demography.h>

#include "abm/demography/limits.h"
#include "engine/input/source.h"

enum record_sex { RECORD_FEMALE = WEFT_FEMALE, RECORD_MALE = WEFT_MALE, RECORD_BOTH };

/* A value for a rectangle of years and ages, neither of them empty. */
struct record {
    double year_from, year_to; /* both infinite in a file without years */
    double age_from, age_to;   /* the end is infinite for the open group */
    double value;              /* NaN if missing: only a count, or a death rate from OLD_AGE on */
    enum record_sex sex;       /* in one stratum, all are RECORD_BOTH or none is */
    uint32_t stratum;          /* see stratum_of; for a transition, from * state_count + to */
    uint32_t line;
};

/* A file without strata has only stratum 0. */
static inline uint32_t stratum_of(enum weft_marital marital, uint32_t parity)
{
    return (uint32_t)marital * PARITIES + parity;
}

struct records {
    struct source source;
    struct record *items;
    size_t count; /* at least 1 */
    /* The file gives only where age groups start, so the last may be meant as open. */
    bool ends_implied;
    bool is_socsim; /* which has its own rules for the strata that a file lacks */
};

enum content {
    CONTENT_MORTALITY = WEFT_MORTALITY,
    CONTENT_FERTILITY = WEFT_FERTILITY,
    CONTENT_OTHER_RATES = WEFT_OTHER_RATES,
    CONTENT_TRANSITIONS,
    CONTENT_POPULATION
};

struct request {
    enum content content;
    const char *const *states; /* of transitions */
    size_t state_count;
};

/* Both point to the same records if one file was named, whichever sexes it has. */
struct files {
    struct records *of[SEXES];
};

/* Loads one file, or a list of one for each sex, each with the reader for its format. No value is
 * negative. */
struct files records_read(struct weft_setup *setup, const char *paths,
                          const struct request *request);

bool records_have(const struct records *records, enum weft_sex sex);

/* "females" or "males" */
const char *sex_name(size_t sex);

#endif
