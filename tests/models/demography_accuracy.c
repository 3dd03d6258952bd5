/* The demography model gives back the rates that it was given. Each tolerance is the bias allowed,
 * and three standard errors of a mean over the ten years. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <criterion/criterion.h>

#include "tests/models/demography_support.h"

TestSuite(demography_accuracy, .init = enter_scratch);

/* Fewer would leave years without a life table. */
enum { FAMILIES = SLOWDOWN > 1 ? 6000 : 40000 };

static double noise(void)
{
    return sqrt(40000.0 / FAMILIES);
}

static const char *run_closed(const char *settings)
{
    run_demography(text_of("families=%d migration=0 paydays=0 %s", FAMILIES, settings));
    return read_file("r/indicators.csv");
}

/* The runs take paths without spaces, which the project's own need not be. */
static void fetch(const char *name, const char *copy)
{
    const char *path = project_path(text_of("../shared/data/%s", name));
    if (!file_exists(path))
        cr_skip_test("%s is not in ../shared/data", name);
    write_file(copy, read_file(path));
}

static void check_country(const char *country, double births_noise)
{
    static const char *const files[] = {"population", "mortality", "fertility", "expected"};
    for (size_t i = 0; i < sizeof files / sizeof *files; i++)
        fetch(text_of("wpp/%s/%s.csv", country, files[i]), files[i]);
    fetch("wpp/check-e0.csv", "e0");
    const char *found =
        run_closed("population=population mortality=mortality fertility=fertility scaled=true");
    double e0[2] = {0}, tfr = 0;
    for (int32_t from = 2020; from < 2030; from += 5) {
        for (size_t sex = 0; sex < 2; sex++)
            e0[sex] +=
                cell_of(read_file("e0"),
                        text_of("%s,%d,%d,%s", country, from, from + 5, sex ? "male" : "female"),
                        5) /
                2;
        tfr += yearly(read_file("expected"), from, 4) / 2;
    }
    for (uint32_t sex = 0; sex < 2; sex++)
        expect_near("e0", period_mean(found, 2020, 2030, 1 + sex), e0[sex], 0.1 + 0.6 * noise());
    expect_near("tfr", period_mean(found, 2020, 2030, 3) / tfr, 1, 0.005 + births_noise * noise());

    fetch("wpp/check-projection.csv", "totals");
    expect_near("population",
                yearly(read_file("r/totals.csv"), 2030, 1) /
                    cell_of(read_file("totals"), text_of("%s,2030", country), 3),
                1, 0.002 + 0.005 * noise());
}

Test(demography_accuracy, the_gambia)
{
    check_country("gambia", 0.012);
}

Test(demography_accuracy, spain)
{
    check_country("spain", 0.036);
}

/* The last column of the year's first row. */
static double published_e0(const char *table, int32_t year)
{
    const char *row = strstr(table, text_of("\n  %d ", year));
    cr_assert_not_null(row);
    const char *last = row + strcspn(row + 1, "\r\n");
    while (last[-1] != ' ')
        last--;
    return strtod(last, NULL);
}

Test(demography_accuracy, life_tables_of_the_hmd)
{
    fetch("hmd/USA.fltper_1x1.txt", "females");
    fetch("hmd/USA.mltper_1x1.txt", "males");
    const char *found = run_closed("mortality=females,males start=2010");
    for (uint32_t sex = 0; sex < 2; sex++) {
        const char *table = read_file(sex ? "males" : "females");
        double e0 = 0;
        for (int32_t year = 2010; year < 2020; year++)
            e0 += published_e0(table, year) / 10;
        expect_near("e0", period_mean(found, 2010, 2020, 1 + sex), e0, 0.1 + 0.6 * noise());
    }
}

/* Uncorrected, this spacing would take a third off the births. */
Test(demography_accuracy, spacing_leaves_high_fertility_as_it_is)
{
    write_file("births.csv", "age_from,age_to,rate\n15,20,0.1\n20,35,0.3\n35,45,0.1\n");
    write_file("deaths.csv", "age_from,age_to,rate\n0,60,0.005\n60,,0.1\n");
    run_demography(text_of("families=%d migration=0 paydays=0 fertility=births.csv "
                           "mortality=deaths.csv birth_spacing=2",
                           FAMILIES / 4));
    const char *found = read_file("r/indicators.csv");
    expect_near("tfr", period_mean(found, 2024, 2030, 3), 6, 6 * 0.02 * noise());
    expect_near("e0", period_mean(found, 2020, 2030, 1), -expm1(-0.3) / 0.005 + exp(-0.3) / 0.1,
                1.5 * noise());
}

/* Between 20 and 40, first births come at 0.15 and second ones at 0.1, and there are no others. */
Test(demography_accuracy, spacing_leaves_rates_by_parity_as_they_are)
{
    write_file("births.csv", "parity,age_from,age_to,rate\n0,20,40,0.15\n1,20,40,0.1\n2,20,40,0\n");
    run_demography(text_of("families=%d migration=0 paydays=0 fertility=births.csv "
                           "birth_spacing=2 --until=2060",
                           FAMILIES / 8));
    const double none = exp(-3), one = 3 * (exp(-2) - exp(-3));
    expect_near("tfr", period_mean(read_file("r/indicators.csv"), 2040, 2060, 3),
                one + 2 * (1 - none - one), 0.06 * noise());
}

Test(demography_accuracy, only_the_married_give_birth_if_the_rates_say_so)
{
    write_file("births.csv", "marital,age_from,age_to,rate\nsingle,15,45,0\ncohabiting,15,45,0\n"
                             "married,15,45,0.2\n");
    run_demography("families=500 migration=0 fertility=births.csv genealogy=true");
    const struct sheet persons = sheet_read("r/persons.csv");
    uint32_t births = 0;
    for (size_t row = 0; row < persons.rows; row++) {
        if (sheet_number(persons, row, "born") < 2020)
            continue;
        cr_assert(!sheet_is(persons, row, "father", ""));
        births++;
    }
    cr_assert_gt(births, 100);
}
