/* An LP's state: its counts of people and money. Events write them, and the census checks them. */
#ifndef ABM_SOCIETY_BOOKS_H
#define ABM_SOCIETY_BOOKS_H

#include <weft/ledger.h>

#include "abm/agents/list.h"
#include "abm/society/society.h"

enum book {
    BOOK_BIRTHS, /* these six are persons */
    BOOK_DEATHS,
    BOOK_ARRIVALS,
    BOOK_DEPARTURES,
    BOOK_IMMIGRANTS,
    BOOK_EMIGRANTS,
    BOOK_PAYSLIPS,
    BOOK_WAGES,    /* from here on, cents */
    BOOK_TAKINGS,  /* of the region: spending, estates, and remittances that nobody is left for */
    BOOK_EXPORTED, /* by emigrants, less what immigrants bring */
    BOOK_SENT,
    BOOK_DELIVERED,
    BOOK_UNDELIVERED,
    BOOKS
};

struct flow {
    uint32_t to; /* the number of regions stands for abroad, and one more for from abroad */
    uint32_t families, persons;
};

struct books {
    int64_t totals[BOOKS];
    int64_t before[BOOKS]; /* the totals as `year` began */
    int64_t year;          /* of the last entry */
    struct list flows;     /* of that year, in order of destination */
    int64_t founders, endowment;
    uint32_t next_id;
    struct weft_ledger *ledger; /* NULL in a workplace */
};

/* The founders, with all who have come and less all who have gone. */
int64_t books_population(const struct books *books);

void books_add(struct weft_lp *here, enum book book, int64_t amount);
void books_add_flow(struct weft_lp *here, uint32_t to, uint32_t persons);

/* Enters everyone in the ledger and in `book`: arrivals, immigrants, departures or emigrants. */
void books_add_family(struct weft_lp *here, const struct weft_family *family, enum book book);

/* The first of `count` new ids for persons. */
uint32_t books_new_ids(struct weft_lp *here, uint32_t count);

#endif
