/* The projection against cohort-component calculations. Tolerances are about four standard errors,
 * and grow as the sample shrinks. */
#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>

#include "tests/models/projection_support.h"

TestSuite(projection_accuracy, .init = enter_scratch);

/* An invented country, with single years of age and periods of seven years. */
enum { FIRST_YEAR = 1994, PERIOD = 7, PERIODS = 4, START = 2001, END = 2022, OPEN_AGE = 90 };
enum { STEPS = 24 /* a year */, SLOTS = (OPEN_AGE + 5 + END - START) * STEPS };

static const double sex_ratio = 1.2;

static double count(int32_t sex, int32_t age)
{
    return round((3000 - 28 * age) * (1 + 0.4 * sin(age / 3.0 + sex)));
}

static double mortality(int32_t sex, int32_t age, int32_t period)
{
    const double infant = age == 0 ? 0.12 : 0.004;
    return (infant + 0.0002 * exp(0.08 * fmin(age, OPEN_AGE))) * (1 + 0.3 * sex) *
           (period == 2 ? 1.6 : 1);
}

static double fertility(int32_t age, int32_t period)
{
    return age < 13 || age > 52 ? 0 : (0.28 - 0.05 * period) * exp(-pow((age - 27) / 9.0, 2));
}

static void write_country(void)
{
    FILE *p = fopen("p.csv", "w"), *m = fopen("m.csv", "w"), *f = fopen("f.csv", "w");
    cr_assert(p && m && f);
    fputs("sex,age,count\n", p);
    fputs("year,sex,age,rate\n", m);
    fputs("year,age,rate\n", f);
    for (int32_t age = 0; age <= OPEN_AGE; age++) {
        const char *label = text_of("%d%s", age, age == OPEN_AGE ? "+" : "");
        fprintf(p, "F,%s,%g\nM,%s,%g\n", label, count(0, age), label, count(1, age));
        for (int32_t period = 0; period < PERIODS; period++) {
            const int32_t year = FIRST_YEAR + period * PERIOD;
            for (int32_t sex = 0; sex < 2; sex++)
                fprintf(m, "%d,%c,%s,%.17g\n", year, "FM"[sex], label, mortality(sex, age, period));
            if (fertility(age, period) > 0)
                fprintf(f, "%d,%d,%.17g\n", year, age, fertility(age, period));
        }
    }
    cr_assert(fclose(p) == 0 && fclose(m) == 0 && fclose(f) == 0);
}

/* Those in a slot spend half of a step at its age, and half at the next slot's. */
static void step_cohorts(double people[2][SLOTS], int32_t period)
{
    double births = 0;
    for (int32_t sex = 0; sex < 2; sex++) {
        for (int32_t slot = SLOTS - 1; slot > 0; slot--) {
            const int32_t was = (slot - 1) / STEPS, is = slot / STEPS;
            const double hazard = (mortality(sex, was, period) + mortality(sex, is, period)) / 2;
            people[sex][slot] = people[sex][slot - 1] * exp(-hazard / STEPS);
            const double women = sex == 0 ? (people[0][slot] + people[0][slot - 1]) / 2 : 0;
            births += women * (fertility(was, period) + fertility(is, period)) / 2 / STEPS;
        }
    }
    for (int32_t sex = 0; sex < 2; sex++)
        people[sex][0] = births * (sex ? sex_ratio : 1) / (1 + sex_ratio) *
                         exp(-mortality(sex, 0, period) / 2 / STEPS);
}

static double sum_slots(const double *people, int32_t from, int32_t to)
{
    double total = 0;
    for (int32_t slot = from; slot < to; slot++)
        total += people[slot];
    return total;
}

static double life_expectancy(int32_t sex, int32_t period)
{
    double alive = 1, years = 0;
    for (int32_t age = 0; age < OPEN_AGE; age++) {
        const double rate = mortality(sex, age, period);
        years += alive * (1 - exp(-rate)) / rate;
        alive *= exp(-rate);
    }
    return years + alive / mortality(sex, OPEN_AGE, period);
}

static void expect_indicators(const char *indicators, int32_t period, double noise)
{
    const int32_t from = FIRST_YEAR + period * PERIOD, to = from + PERIOD;
    double children = 0;
    for (int32_t age = 0; age < OPEN_AGE; age++)
        children += fertility(age, period);
    for (int32_t sex = 0; sex < 2; sex++)
        expect_near("e0", period_mean(indicators, from, to, 1 + (uint32_t)sex),
                    life_expectancy(sex, period), 0.4 * noise);
    expect_near("tfr", period_mean(indicators, from, to, 3), children, 0.012 * children * noise);
}

Test(projection_accuracy, an_invented_country_follows_its_cohort_components)
{
    const uint32_t persons = affordable(1000000);
    const double noise = sqrt(1e6 / persons);
    write_country();
    assert_status(WEFT("run", "projection", "population=p.csv", "mortality=m.csv",
                       "fertility=f.csv", text_of("start=%d", START),
                       text_of("sex_ratio=%g", sex_ratio), text_of("persons=%u", persons),
                       "--until", text_of("%d", END), "--out", "r"),
                  0);
    const char *totals = read_file("r/totals.csv"), *pyramid = read_file("r/pyramid.csv");

    static double people[2][SLOTS];
    for (int32_t sex = 0; sex < 2; sex++)
        for (int32_t slot = 0; slot < (OPEN_AGE + 5) * STEPS; slot++)
            people[sex][slot] = slot < OPEN_AGE * STEPS ? count(sex, slot / STEPS) / STEPS
                                                        : count(sex, OPEN_AGE) / 5 / STEPS;
    for (int32_t year = START; year < END; year++) {
        for (int32_t step = 0; step < STEPS; step++)
            step_cohorts(people, (year - FIRST_YEAR) / PERIOD);
        const double total = sum_slots(people[0], 0, SLOTS) + sum_slots(people[1], 0, SLOTS);
        expect_near("population", yearly(totals, year + 1, 1), total, 0.003 * total * noise);
    }
    for (int32_t age = 0; age < 70; age += 5) {
        const double men = sum_slots(people[1], age * STEPS, (age + 5) * STEPS);
        expect_near("men", cell_of(pyramid, text_of("%d,male,%d", END, age), 4), men,
                    0.025 * men * noise);
    }
    for (int32_t period = 1; period < PERIODS; period++)
        expect_indicators(read_file("r/indicators.csv"), period, noise);
}

Test(projection_accuracy, wide_age_groups_and_an_early_open_group_do_not_bias_life_expectancy)
{
    const uint32_t persons = affordable(800000);
    write_file("m.csv", "age_from,age_to,rate\n0,0.25,0.2\n0.25,50,0.004\n50,,0.04\n");
    assert_status(WEFT("run", "projection", "mortality=m.csv", text_of("persons=%u", persons),
                       "move_rate=0", "--out", "r"),
                  0);
    const double infants = exp(-0.05), adults = infants * exp(-0.004 * 49.75);
    const double expected = (1 - infants) / 0.2 + (infants - adults) / 0.004 + adults / 0.04;
    const char *indicators = read_file("r/indicators.csv");
    for (uint32_t column = 1; column <= 2; column++)
        expect_near("e0", period_mean(indicators, 2030, 2050, column), expected,
                    0.4 * sqrt(1e6 / persons));
}

static void check_country(const char *country)
{
    const char *folder = project_path("../shared/data/wpp");
    if (!file_exists(folder))
        cr_skip_test("the UN data are not in ../shared/data/wpp");
    const uint32_t persons = affordable(2000000);
    const double noise = sqrt(2e6 / persons);
    assert_status(
        WEFT("run", "projection", text_of("population=%s/%s/population.csv", folder, country),
             text_of("mortality=%s/%s/mortality.csv", folder, country),
             text_of("fertility=%s/%s/fertility.csv", folder, country), "start=2020",
             text_of("persons=%u", persons), "regions=256", "--until", "2050", "--out", "r"),
        0);
    const char *check = read_file(text_of("%s/check-projection.csv", folder));
    for (int32_t year = 2030; year <= 2050; year += 20) {
        const double total = cell_of(check, text_of("%s,%d", country, year), 3);
        expect_near("population", yearly(read_file("r/totals.csv"), year, 1), total,
                    0.005 * total * noise);
    }
    const char *indicators = read_file("r/indicators.csv");
    const char *e0 = read_file(text_of("%s/check-e0.csv", folder));
    const char *published = read_file(text_of("%s/%s/expected.csv", folder, country));
    for (int32_t from = 2020; from < 2050; from += 5) {
        for (uint32_t sex = 0; sex < 2; sex++) {
            const char *key =
                text_of("%s,%d,%d,%s", country, from, from + 5, sex ? "male" : "female");
            expect_near(key, period_mean(indicators, from, from + 5, 1 + sex), cell_of(e0, key, 5),
                        0.45 * noise);
        }
        const double children = yearly(published, from, 4);
        expect_near("tfr", period_mean(indicators, from, from + 5, 3), children,
                    0.015 * children * noise);
    }
}

Test(projection_accuracy, the_gambia)
{
    check_country("gambia");
}

Test(projection_accuracy, spain)
{
    check_country("spain");
}
