#include "abm/society/census.h"

#include <inttypes.h>
#include <string.h>

#include "abm/demography/labels.h"
#include "abm/society/books.h"
#include "abm/society/family.h"
#include "abm/society/money.h"
#include "abm/society/tables.h"

enum { OPEN_AGE = 100, SIZES = 30 /* the last is open */, COMINGS_AND_GOINGS = BOOK_PAYSLIPS };

_Static_assert((int)OCCUPATIONS == (int)STATUSES, "one kind of table serves both");

typedef double by_status[STATUSES][SEXES][OPEN_AGE + 1]; /* and by age group */

/* The census's cells after the ledger's. It holds nothing but doubles. */
struct counts {
    double persons, founders, families, unions;
    double money, in_transit;
    double savings, unbilled; /* what families have spent and their regions have yet to book */
    double unaccounted[2];    /* all money less the endowment, in two parts that are each exact */
    double totals[BOOKS], yearly[BOOKS];
    double sizes[SIZES];
    by_status marital, economic;
};

/* An LP's cents may need more digits than a double has. Tallies are added exactly. */
enum { LOW_CENTS = 1 << 26 };

enum { COUNT_CELLS = sizeof(struct counts) / sizeof(double) };

static void check_union(struct weft_lp *here, struct weft_family *family,
                        const struct weft_person *person)
{
    const struct weft_person *other = family_find(family, person->partner);
    WEFT_CHECK(here,
               is_partnered(person->marital)
                   ? other && other->partner == person->id && other->marital == person->marital
                   : !person->partner,
               "the union of persons %" PRIu32 " and %" PRIu32 " is not mutual", person->id,
               person->partner);
}

static void count_family(struct weft_lp *here, struct weft_family *family, struct counts *counts)
{
    const uint32_t width = society_of(here)->params->age_group;
    const uint32_t open = (OPEN_AGE + width - 1) / width;
    WEFT_CHECK(here, family->size > 0, "a family is empty");
    counts->families++;
    counts->persons += family->size;
    counts->sizes[(family->size < SIZES ? family->size : SIZES) - 1]++;
    const int64_t savings = money_savings(here, family);
    counts->savings += (double)savings;
    counts->unbilled += (double)(family->spent_ + family->savings - savings);
    for (uint32_t i = 0; i < family->size; i++) {
        const struct weft_person *person = &family->persons[i];
        const uint32_t group = (uint32_t)(here->now - person->born) / width;
        check_union(here, family, person);
        counts->unions += person->partner && person->sex == WEFT_FEMALE;
        counts->marital[person->marital][person->sex][group < open ? group : open]++;
        counts->economic[person->economic][person->sex][group < open ? group : open]++;
    }
}

static bool is_start(const struct weft_lp *here)
{
    return here->now == society_of(here)->params->start;
}

static double flow_of(const struct weft_lp *here, const struct counts *counts, size_t book)
{
    return is_start(here) ? (double)NAN : counts->yearly[book];
}

static double sum_status(const double counts[SEXES][OPEN_AGE + 1])
{
    double sum = 0;
    for (size_t group = 0; group <= OPEN_AGE; group++)
        sum += counts[WEFT_FEMALE][group] + counts[WEFT_MALE][group];
    return sum;
}

static void write_region(struct weft_lp *here, const struct counts *counts)
{
    struct weft_cell cells[4 + COMINGS_AND_GOINGS + STATUSES + OCCUPATIONS] = {
        weft_cell_real(here->now),
        weft_cell_text(society_of(here)->districts[here->id].name),
        weft_cell_real(counts->persons),
    };
    size_t count = 3;
    for (size_t book = 0; book < COMINGS_AND_GOINGS; book++)
        cells[count++] = weft_cell_real(flow_of(here, counts, book));
    cells[count++] = weft_cell_real(counts->families);
    for (size_t status = 0; status < STATUSES; status++)
        cells[count++] = weft_cell_real(sum_status(counts->marital[status]));
    for (size_t status = 0; status < OCCUPATIONS; status++)
        cells[count++] = weft_cell_real(sum_status(counts->economic[status]));
    weft_row(here, TABLE_REGIONAL, cells, count);
}

static void write_flows(struct weft_lp *here, const struct list *list)
{
    const struct society *society = society_of(here);
    const struct flow *flows = list->items;
    for (uint32_t i = 0; i < list->count; i++) {
        const bool is_inward = flows[i].to > society->regions;
        WEFT_ROW(here, TABLE_FLOWS, here->now,
                 society->districts[is_inward ? society->regions : here->id].name,
                 society->districts[is_inward ? here->id : flows[i].to].name, flows[i].families,
                 flows[i].persons);
    }
}

/* Returns the cents that its families hold, or have spent without a bill. */
static int64_t count_region(struct weft_lp *here, const struct books *books, struct counts *counts)
{
    int64_t cents = 0;
    WEFT_FOR_AGENTS(here, agent) {
        struct weft_family *family = family_of(agent);
        count_family(here, family, counts);
        cents += family->savings + family->spent_;
    }
    const double booked = (double)books_population(books);
    const double residents = (double)weft_ledger_tally(here, books->ledger);
    WEFT_CHECK(here, counts->persons == booked && counts->persons == residents,
               "the region has %.0f persons, but %.0f by its books and %.0f by its ledger",
               counts->persons, booked, residents);
    write_region(here, counts);
    return cents;
}

static int64_t in_transit(const struct books *books)
{
    return books->totals[BOOK_SENT] - books->totals[BOOK_DELIVERED] -
           books->totals[BOOK_UNDELIVERED];
}

static void count_money(const struct books *books, int64_t in_families, struct counts *counts)
{
    const int64_t *totals = books->totals;
    const int64_t money = in_families + totals[BOOK_TAKINGS] - totals[BOOK_WAGES] +
                          totals[BOOK_EXPORTED] + in_transit(books);
    const int64_t unaccounted = money - books->endowment, low = unaccounted % LOW_CENTS;
    counts->money = (double)money;
    counts->in_transit = (double)in_transit(books);
    counts->unaccounted[0] = (double)(unaccounted - low);
    counts->unaccounted[1] = (double)low;
}

static void count_lp(struct weft_lp *here)
{
    const struct books *books = here->state;
    const bool is_current = (double)(books->year + 1) == here->now;
    union {
        struct counts counts;
        double cells[COUNT_CELLS];
    } found = {.counts.founders = (double)books->founders};
    struct counts *counts = &found.counts;
    for (size_t book = 0; book < BOOKS; book++) {
        counts->totals[book] = (double)books->totals[book];
        counts->yearly[book] = is_current ? (double)(books->totals[book] - books->before[book]) : 0;
    }
    count_money(books, books->ledger ? count_region(here, books, counts) : 0, counts);
    if (is_current)
        write_flows(here, &books->flows);
    const size_t used =
        books->ledger ? COUNT_CELLS : offsetof(struct counts, sizes) / sizeof(double);
    for (size_t i = 0; i < used; i++)
        if (found.cells[i] != 0)
            weft_tally(here, WEFT_LEDGER_CELLS + i, found.cells[i]);
}

static void write_statuses(struct weft_lp *here, const struct counts *counts)
{
    const uint32_t width = society_of(here)->params->age_group;
    for (size_t sex = 0; sex < SEXES; sex++) {
        for (uint32_t from = 0; from < OPEN_AGE + width; from += width) {
            const double to = from < OPEN_AGE ? (double)(from + width) : (double)NAN;
            for (uint32_t status = 0; status < STATUSES; status++) {
                WEFT_ROW(here, TABLE_MARITAL, here->now, sex_words[sex], from, to,
                         marital_name(status), counts->marital[status][sex][from / width]);
                WEFT_ROW(here, TABLE_ECONOMIC, here->now, sex_words[sex], from, to,
                         economic_words[status], counts->economic[status][sex][from / width]);
            }
        }
    }
}

static void write_nation(struct weft_lp *here, const struct counts *counts)
{
    const double *totals = counts->totals;
    WEFT_ROW(here, TABLE_BALANCE, here->now, counts->persons, flow_of(here, counts, BOOK_BIRTHS),
             flow_of(here, counts, BOOK_DEATHS), flow_of(here, counts, BOOK_ARRIVALS),
             flow_of(here, counts, BOOK_DEPARTURES), flow_of(here, counts, BOOK_IMMIGRANTS),
             flow_of(here, counts, BOOK_EMIGRANTS), counts->families, counts->unions);
    WEFT_ROW(here, TABLE_MONEY, here->now, counts->money, counts->savings, 0 - totals[BOOK_WAGES],
             totals[BOOK_TAKINGS] + counts->unbilled, totals[BOOK_EXPORTED], counts->in_transit,
             flow_of(here, counts, BOOK_WAGES), flow_of(here, counts, BOOK_PAYSLIPS),
             flow_of(here, counts, BOOK_SENT), flow_of(here, counts, BOOK_UNDELIVERED));
    for (uint32_t size = 1; size <= SIZES; size++)
        if (counts->sizes[size - 1] > 0)
            WEFT_ROW(here, TABLE_SIZES, here->now, size, counts->sizes[size - 1]);
    write_statuses(here, counts);
}

static void report(struct weft_lp *here, const double *totals)
{
    const struct society *society = society_of(here);
    struct counts counts;
    memcpy(&counts, totals + WEFT_LEDGER_CELLS, sizeof counts);
    WEFT_CHECK(here, counts.totals[BOOK_ARRIVALS] == counts.totals[BOOK_DEPARTURES],
               "%.0f persons have left a region, but %.0f have arrived in one",
               counts.totals[BOOK_DEPARTURES], counts.totals[BOOK_ARRIVALS]);
    const double unaccounted = counts.unaccounted[0] + counts.unaccounted[1];
    WEFT_CHECK(here, unaccounted == 0, "%.0f cents are not accounted for", unaccounted);

    struct weft_ledger_format format = {society->params->start, society->params->age_group, 0, 0};
    if (society->params->scaled) {
        format.population = weft_pyramid_total(society->pyramid);
        format.sample = counts.founders;
    }
    weft_ledger_report(here, totals, &format);
    write_nation(here, &counts);
}

const struct weft_census society_census = {
    .every = 1, .cells = WEFT_LEDGER_CELLS + COUNT_CELLS, .count = count_lp, .report = report};
