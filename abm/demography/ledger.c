#include "abm/demography/ledger.h"

#include <stddef.h>
#include <string.h>

#include "mm/undo.h"

enum {
    YEAR = 1 << 24, /* ticks */
    EPOCH = 1000    /* years before year 0, so that no birth has a negative tick */
};

static int64_t ticks(double time)
{
    return (int64_t)(time * YEAR) + (int64_t)EPOCH * YEAR;
}

static size_t capped(int64_t years, size_t limit)
{
    return (uint64_t)years < limit ? (size_t)years : limit - 1;
}

/* Ages the cohorts and forgets the old year's events. */
static void turn_year(struct weft_ledger *ledger, int64_t year)
{
    const int64_t passed = year - ledger->year;
    for (size_t sex = 0; sex < SEXES; sex++) {
        struct ledger_cell *cells = ledger->cells[sex];
        for (int64_t age = COHORTS - 1; age >= 0; age--) {
            const struct ledger_cell old = cells[age];
            cells[age] = (struct ledger_cell){0};
            struct ledger_cell *aged = &cells[capped(age + passed, COHORTS)];
            aged->residents += old.residents;
            aged->birthdays += old.birthdays;
        }
    }
    memset(ledger->births, 0, sizeof ledger->births);
    ledger->year = year;
}

static void bring_forward(struct weft_ledger *ledger, int64_t now)
{
    if (now / YEAR == ledger->year)
        return;
    undo_note(ledger, sizeof *ledger);
    turn_year(ledger, now / YEAR);
}

/* `sign` is 1 for someone who comes and -1 for someone who goes. Residents at the end of the year
 * are credited with all of it, so the part that has passed is taken from the one and given to the
 * other. */
static void book(struct weft_ledger *ledger, enum weft_sex sex, int64_t born, int64_t now,
                 int32_t sign)
{
    bring_forward(ledger, now);
    struct ledger_cell *cells = ledger->cells[sex];
    const int64_t age = ledger->year - born / YEAR; /* after this year's birthday */
    const int64_t birthday = born % YEAR, passed = now % YEAR;
    const int64_t before_birthday = passed < birthday ? passed : birthday;

    struct ledger_cell *cohort = &cells[capped(age, COHORTS)];
    const size_t younger = capped(age - (age > 0), AGES);
    undo_note(&cells[younger], (size_t)(cohort + 1 - &cells[younger]) * sizeof *cells);
    cohort->residents += (uint32_t)sign;
    cohort->birthdays += sign * birthday;
    cells[capped(age, AGES)].correction -= sign * (passed - before_birthday);
    if (age > 0)
        cells[younger].correction -= sign * before_birthday;
}

struct weft_ledger *weft_ledger_new(struct weft_lp *lp)
{
    return weft_malloc(lp, sizeof(struct weft_ledger));
}

void weft_ledger_settle(struct weft_ledger *ledger, enum weft_sex sex, double born, double start)
{
    const int64_t eve = ticks(start) - 1;
    book(ledger, sex, ticks(born), eve, 1);
}

void weft_ledger_enter(struct weft_ledger *ledger, enum weft_sex sex, double born, double now)
{
    book(ledger, sex, ticks(born), ticks(now), 1);
}

void weft_ledger_leave(struct weft_ledger *ledger, enum weft_sex sex, double born, double now)
{
    book(ledger, sex, ticks(born), ticks(now), -1);
}

static size_t age_at(double born, double now)
{
    return capped((ticks(now) - ticks(born)) / YEAR, AGES);
}

static void count(uint32_t *events)
{
    undo_note(events, sizeof *events);
    ++*events;
}

void weft_ledger_death(struct weft_ledger *ledger, enum weft_sex sex, double born, double now)
{
    weft_ledger_leave(ledger, sex, born, now);
    count(&ledger->cells[sex][age_at(born, now)].deaths);
}

void weft_ledger_birth(struct weft_ledger *ledger, double mother_born, double now)
{
    bring_forward(ledger, ticks(now));
    count(&ledger->births[age_at(mother_born, now)]);
}

void ledger_read(const struct weft_ledger *ledger, double now, struct ledger_year *year)
{
    struct weft_ledger current = *ledger;
    bring_forward(&current, ticks(now) - 1);
    *year = (struct ledger_year){0};
    for (size_t sex = 0; sex < SEXES; sex++) {
        for (int64_t age = 0; age < COHORTS; age++) {
            const struct ledger_cell *cell = &current.cells[sex][age];
            const int64_t after_birthday = (int64_t)cell->residents * YEAR - cell->birthdays;
            const size_t at = capped(age, AGES);
            year->residents[sex][at] += cell->residents;
            year->deaths[sex][at] += cell->deaths;
            year->exposure[sex][at] += (double)(after_birthday + cell->correction) / YEAR;
            if (age > 0)
                year->exposure[sex][age - 1] += (double)cell->birthdays / YEAR;
        }
    }
    for (size_t age = 0; age < AGES; age++)
        year->births[age] = current.births[age];
}
