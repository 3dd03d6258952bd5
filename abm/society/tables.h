/* The result tables, their words, and the rows that single persons leave in them. */
#ifndef ABM_SOCIETY_TABLES_H
#define ABM_SOCIETY_TABLES_H

#include <weft/ledger.h>

#include "abm/society/society.h"

enum {
    TABLE_REGIONS = WEFT_LEDGER_TABLE_COUNT,
    TABLE_BALANCE,
    TABLE_REGIONAL,
    TABLE_MARITAL,
    TABLE_ECONOMIC,
    TABLE_SIZES,
    TABLE_FLOWS,
    TABLE_MONEY,
    TABLE_EVENTS,
    TABLE_PERSONS
};

extern const char *const sex_words[SEXES], *const economic_words[OCCUPATIONS];
extern const char *const event_words[LIFE_EVENTS];

/* These two write only if the run asks for their table. `other` may be 0, and `detail` NULL. */
void tables_log(struct weft_lp *here, struct weft_agent *agent, const struct weft_person *person,
                const char *event, uint32_t other, const char *detail);

/* For someone who is last seen now. `exit` is NULL at the end of the run. */
void tables_list(struct weft_lp *here, struct weft_agent *agent, const struct weft_person *person,
                 const char *exit);

#endif
