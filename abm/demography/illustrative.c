/* An invented country of ten million, whose mortality and fertility fall for some decades. The
 * constants were chosen to look plausible, and are fitted to nothing. */
#include <math.h>

#include "abm/demography/ledger.h"

enum { PERIODS = 16, PERIOD_YEARS = 5, FIRST_BIRTH_AGE = 15, LAST_BIRTH_AGE = 50 };

typedef double schedule(enum weft_sex sex, double age, double years_passed);

/* Siler's curve: a risk that fades after birth, a constant one, and one that grows with age. */
static double mortality(enum weft_sex sex, double age, double years_passed)
{
    const double level = (sex == WEFT_MALE ? 1.5 : 1) * exp(-0.012 * years_passed);
    return level * (0.03 * exp(-2 * age) + 0.0004 + 0.00002 * exp(0.1 * age));
}

/* A beta(3, 4) density over the fertile ages, times a total that falls from 2.6 towards 1.8. */
static double fertility(enum weft_sex sex, double age, double years_passed)
{
    const double span = LAST_BIRTH_AGE - FIRST_BIRTH_AGE;
    const double x = (age - FIRST_BIRTH_AGE) / span;
    if (sex == WEFT_MALE || x < 0 || x > 1)
        return 0;
    const double total = 1.8 + 0.8 * exp(-years_passed / 25);
    return total * 60 * x * x * pow(1 - x, 3) / span;
}

static const struct weft_rates *tabulate(struct weft_setup *setup, schedule *rate)
{
    double years[PERIODS], ages[AGES], rates[SEXES][PERIODS * AGES];
    for (int32_t age = 0; age < AGES; age++)
        ages[age] = age;
    for (int32_t period = 0; period < PERIODS; period++) {
        const double passed = period * PERIOD_YEARS;
        years[period] = setup->start + passed;
        for (enum weft_sex sex = WEFT_FEMALE; sex <= WEFT_MALE; sex++)
            for (int32_t age = 0; age < AGES; age++)
                rates[sex][period * AGES + age] = rate(sex, age + 0.5, passed);
    }
    const struct weft_rate_grid grid = {
        years, PERIODS, ages, AGES, {rates[WEFT_FEMALE], rates[WEFT_MALE]}};
    return weft_rates_new(setup, &grid);
}

const struct weft_rates *weft_illustrative_mortality(struct weft_setup *setup)
{
    return tabulate(setup, mortality);
}

const struct weft_rates *weft_illustrative_fertility(struct weft_setup *setup)
{
    return tabulate(setup, fertility);
}

/* The stable population of the first mortality, growing by 1% a year. */
const struct weft_pyramid *weft_illustrative_pyramid(struct weft_setup *setup)
{
    struct weft_age_group groups[SEXES * AGES];
    size_t count = 0;
    double total = 0;
    for (enum weft_sex sex = WEFT_FEMALE; sex <= WEFT_MALE; sex++) {
        double size = sex == WEFT_MALE ? 1.05 : 1;
        for (int32_t age = 0; age < AGES; age++) {
            size *= exp(-0.01 - mortality(sex, age + 0.5, 0));
            groups[count++] = (struct weft_age_group){sex, age, age + 1, size};
            total += size;
        }
    }
    /* Whole persons, rounded so that they still add up. */
    double before = 0;
    for (size_t i = 0; i < count; i++) {
        const double after = before + groups[i].count * 1e7 / total;
        groups[i].count = round(after) - round(before);
        before = after;
    }
    return weft_pyramid_new(setup, groups, count);
}
