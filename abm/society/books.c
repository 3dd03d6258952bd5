#include "abm/society/books.h"

#include "mm/undo.h"

static struct books *open_year(struct weft_lp *here)
{
    struct books *books = here->state;
    const int64_t year = (int64_t)here->now;
    if (books->year != year) {
        UNDO_KEEP(books->before);
        memcpy(books->before, books->totals, sizeof books->before);
        UNDO_SET(books->year, year);
        UNDO_SET(books->flows.count, 0);
    }
    return books;
}

int64_t books_population(const struct books *books)
{
    const int64_t *n = books->totals;
    return books->founders + n[BOOK_BIRTHS] - n[BOOK_DEATHS] + n[BOOK_ARRIVALS] -
           n[BOOK_DEPARTURES] + n[BOOK_IMMIGRANTS] - n[BOOK_EMIGRANTS];
}

void books_add(struct weft_lp *here, enum book book, int64_t amount)
{
    struct books *books = open_year(here);
    UNDO_SET(books->totals[book], books->totals[book] + amount);
}

void books_add_flow(struct weft_lp *here, uint32_t to, uint32_t persons)
{
    struct list *list = &open_year(here)->flows;
    const struct flow *flows = list->items;
    uint32_t at = list->count;
    while (at > 0 && flows[at - 1].to >= to)
        at--;
    if (at == list->count || flows[at].to != to)
        *(struct flow *)list_insert(here, list, at, sizeof *flows) = (struct flow){.to = to};
    struct flow *flow = (struct flow *)list->items + at;
    UNDO_SET(*flow, ((struct flow){to, flow->families + 1, flow->persons + persons}));
}

void books_add_family(struct weft_lp *here, const struct weft_family *family, enum book book)
{
    const struct books *books = here->state;
    const bool enters = book == BOOK_ARRIVALS || book == BOOK_IMMIGRANTS;
    books_add(here, book, family->size);
    for (uint32_t i = 0; i < family->size; i++)
        (enters ? weft_ledger_enter : weft_ledger_leave)(books->ledger, family->persons[i].sex,
                                                         family->persons[i].born, here->now);
}

uint32_t books_new_ids(struct weft_lp *here, uint32_t count)
{
    struct books *books = here->state;
    const uint32_t first = books->next_id;
    WEFT_CHECK(here, count <= society_of(here)->districts[here->id + 1].first_id - first,
               "the region has run out of ids for persons; run fewer families, regions or years");
    UNDO_SET(books->next_id, first + count);
    return first;
}
