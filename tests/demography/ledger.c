/* The ledger, against a list of every stay. */
#include <criterion/criterion.h>
#include <math.h>

#include "abm/demography/ledger.h"

enum { START = 3, YEARS = 40, MOST_STAYS = 2000 };

struct stay {
    enum weft_sex sex;
    double born, from, to;
    bool died;
};

struct history {
    struct weft_random random;
    struct weft_ledger ledger;
    struct stay stays[MOST_STAYS];
    uint32_t count;
    double births[AGES]; /* this year */
};

static size_t age_of(const struct stay *stay, double time)
{
    return (size_t)fmin(time - stay->born, AGES - 1);
}

static const struct stay *add_stay(struct history *history, double now, double age)
{
    const enum weft_sex sex = weft_index(&history->random, 2) ? WEFT_MALE : WEFT_FEMALE;
    history->stays[history->count] = (struct stay){sex, now - age, now, INFINITY, false};
    return &history->stays[history->count++];
}

static void act(struct history *history, double now)
{
    struct stay *someone = &history->stays[weft_index(&history->random, history->count)];
    const uint32_t action = isinf(someone->to) ? weft_index(&history->random, 3) : 3;
    if (action < 2) {
        someone->to = now;
        someone->died = action == 1;
        (someone->died ? weft_ledger_death : weft_ledger_leave)(&history->ledger, someone->sex,
                                                                someone->born, now);
        return;
    }
    if (action == 2) {
        weft_ledger_birth(&history->ledger, someone->born, now);
        history->births[age_of(someone, now)]++;
    }
    const double age = action == 2 ? 0 : 120 * weft_uniform(&history->random);
    const struct stay *newcomer = add_stay(history, now, age);
    weft_ledger_enter(&history->ledger, newcomer->sex, newcomer->born, now);
}

static void add_naively(const struct stay *stay, double end, struct ledger_year *year)
{
    if (isinf(stay->to))
        year->residents[stay->sex][age_of(stay, end)]++;
    else if (stay->died && stay->to >= end - 1)
        year->deaths[stay->sex][age_of(stay, stay->to)]++;
    for (int32_t age = 0; age < AGES; age++) {
        const double from = fmax(fmax(stay->from, end - 1), stay->born + age);
        const double to = fmin(fmin(stay->to, end), age + 1 < AGES ? stay->born + age + 1 : end);
        year->exposure[stay->sex][age] += fmax(0, to - from);
    }
}

static void compare_year(struct history *history, double end)
{
    struct ledger_year naive = {0}, read;
    for (uint32_t i = 0; i < history->count; i++)
        add_naively(&history->stays[i], end, &naive);
    ledger_read(&history->ledger, end, &read);
    for (size_t age = 0; age < AGES; age++) {
        for (size_t sex = 0; sex < SEXES; sex++)
            cr_assert(read.residents[sex][age] == naive.residents[sex][age] &&
                          read.deaths[sex][age] == naive.deaths[sex][age] &&
                          fabs(read.exposure[sex][age] - naive.exposure[sex][age]) < 1e-5,
                      "year %g, sex %zu, age %zu", end, sex, age);
        cr_assert_eq(read.births[age], history->births[age]);
        history->births[age] = 0;
    }
}

Test(ledger, agrees_with_a_list_of_stays_through_busy_and_idle_years)
{
    static struct history history;
    history.random = weft_random_stream(1, 0);
    for (int32_t i = 0; i < 300; i++) {
        const struct stay *stay = add_stay(&history, START, 120 * weft_uniform(&history.random));
        weft_ledger_settle(&history.ledger, stay->sex, stay->born, START);
    }
    for (int32_t year = START; year < START + YEARS; year++) {
        const int32_t events = year % 5 < 3 ? 40 : 0;
        for (int32_t i = 0; i < events; i++)
            act(&history, year + (i + weft_uniform(&history.random)) / events);
        compare_year(&history, year + 1);
    }
}
