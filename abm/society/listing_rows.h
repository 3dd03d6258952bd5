/* The persons of a user's file, and the ties between them. For listing.c. */
#ifndef ABM_SOCIETY_LISTING_ROWS_H
#define ABM_SOCIETY_LISTING_ROWS_H

#include "abm/society/cells.h"
#include "abm/society/society.h"

#define LISTING_COLUMNS                                                                     \
    "family|family_id|household|household_id,sex|gender,id|person|person_id?,region?,"      \
    "born|birth_year?,age?,mother|mother_id?,father|father_id?,partner|partner_id|spouse?," \
    "marital|marital_status?,economic|economic_status?,parity?,savings?,exit?"

enum listing_column {
    COLUMN_FAMILY,
    COLUMN_SEX,
    COLUMN_ID,
    COLUMN_REGION,
    COLUMN_BORN,
    COLUMN_AGE,
    COLUMN_MOTHER,
    COLUMN_FATHER,
    COLUMN_PARTNER,
    COLUMN_MARITAL,
    COLUMN_ECONOMIC,
    COLUMN_PARITY,
    COLUMN_SAVINGS,
    COLUMN_EXIT
};

enum { NO_FAMILY = INT32_MAX };

/* A person's id is their row + 1. */
struct rows_read {
    struct weft_setup *setup;
    const struct weft_input *table;
    uint32_t count;
    uint32_t *homes; /* each one's family, or NO_FAMILY */
    struct weft_person *persons;
    struct names *ids;
};

/* Such a person is listed only as someone's ancestor. */
static inline bool row_has_left(const struct weft_input *table, size_t row)
{
    return !cell_is_blank(table, row, COLUMN_EXIT);
}

/* Fills in `persons` and `ids`. */
void rows_read_persons(struct rows_read *rows, const struct profile *profile);

#endif
