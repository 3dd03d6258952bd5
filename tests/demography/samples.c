/* Real files of the HMD, the HFD and SOCSIM, against their own columns and against each other. */
#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

#include <weft/rates.h>

#include "tests/input/probe.h"
#include "tests/models/projection_support.h"

static const char *sample(const char *name)
{
    const char *path = project_path(text_of("../shared/data/%s", name));
    if (!file_exists(path))
        cr_skip_test("%s is not in ../shared/data", name);
    return path;
}

static const char *life_tables(void)
{
    return text_of("%s,%s", sample("hmd/USA.fltper_1x1.txt"), sample("hmd/USA.mltper_1x1.txt"));
}

enum { AGES = 111, EX = 7 };

/* One column of one year by age, with the columns after the age counted from 0. */
static void read_column(const char *name, const char *year, size_t column, double values[AGES])
{
    for (char *line = strtok(read_file(sample(name)), "\n"); line; line = strtok(NULL, "\n")) {
        line += strspn(line, " ");
        if (strncmp(line, year, strlen(year)) != 0)
            continue;
        const long age = strtol(line + strlen(year), &line, 10);
        line += strcspn(line, " ");
        for (size_t i = 0; i <= column; i++)
            values[age] = strtod(line, &line);
    }
}

static void spanish_rates(struct weft_setup *setup, const char *path)
{
    setup->start = 1990;
    const struct weft_rates *rates = weft_rates_read(setup, path, WEFT_MORTALITY);
    for (enum weft_sex sex = WEFT_FEMALE; sex <= WEFT_MALE; sex++) {
        double given[AGES] = {0};
        read_column("hmd/ESP.Mx_1x1.txt", "2018", sex, given);
        for (int32_t age = 0; age < AGES; age++)
            cr_assert_eq(weft_rates_at(rates, sex, age + 0.5, 2018.5), given[age]);
        for (int32_t year = 1990; year <= 2018; year++)
            cr_assert_gt(weft_rates_at(rates, sex, 120, year), 0);
    }
}

Test(format_samples, death_rates_are_the_files_own_and_never_end_in_zero)
{
    const struct probe probe = probe_path(spanish_rates, sample("hmd/ESP.Mx_1x1.txt"));
    cr_assert_eq(probe.status, WEFT_OK, "%s", probe.error);
    cr_assert_eq(probe.notes, 1);
    expect_contains(probe.note, "oldest ages");
}

static void belgians(struct weft_setup *setup, const char *path)
{
    double counts[AGES] = {0}, total = 0;
    read_column("hmd/BEL.Population.txt", "2011+", 2, counts);
    for (size_t age = 0; age < AGES; age++)
        total += counts[age];
    expect_near("2011", weft_pyramid_total(weft_pyramid_read(setup, path, 2011)), total, 1);
    weft_pyramid_read(setup, path, 1915);
}

Test(format_samples, a_population_is_that_after_a_change_of_territory)
{
    const struct probe probe = probe_path(belgians, sample("hmd/BEL.Population.txt"));
    expect_contains(probe.error, "there is no population for 1915");
    expect_contains(probe.error, "such as 1914");
}

static void americans(struct weft_setup *setup, const char *path)
{
    const struct weft_rates *hmd = weft_rates_read(setup, path, WEFT_MORTALITY);
    const struct weft_rates *hfd =
        weft_rates_read(setup, sample("hfd/USAasfrRR.txt"), WEFT_FERTILITY);
    const struct weft_rates *deaths =
        weft_rates_read(setup, sample("socsim/USAmort2020"), WEFT_MORTALITY);
    const struct weft_rates *births =
        weft_rates_read(setup, sample("socsim/USAfert2020"), WEFT_FERTILITY);
    double asfr[AGES] = {0};
    read_column("hfd/USAasfrRR.txt", "2020", 0, asfr);
    for (int32_t age = 0; age < AGES - 1; age++) {
        cr_assert_eq(weft_rates_at(hfd, WEFT_FEMALE, age, 2020), asfr[age]);
        expect_near("births", weft_rates_at(births, WEFT_FEMALE, age, 1800), asfr[age], 1e-9);
        for (enum weft_sex sex = WEFT_FEMALE; sex <= WEFT_MALE; sex++)
            expect_near("deaths", weft_rates_at(deaths, sex, age, 1800),
                        weft_rates_at(hmd, sex, age, 2020), 1e-9);
    }
}

Test(format_samples, socsim_rates_are_those_of_the_hmd_and_the_hfd)
{
    sample("hfd/USAasfrRR.txt");
    sample("socsim");
    const struct probe probe = probe_path(americans, life_tables());
    cr_assert_eq(probe.status, WEFT_OK, "%s", probe.error);
}

/* The tolerances are four standard errors of a mean over the years, and the bias allowed. */
Test(format_samples, the_projection_has_the_life_expectancy_and_fertility_of_its_files,
     .init = enter_scratch)
{
    enum { START = 2005, UNTIL = 2020, YEARS = UNTIL - START };
    static const char *const tables[] = {"hmd/USA.fltper_1x1.txt", "hmd/USA.mltper_1x1.txt"};
    const uint32_t persons = affordable(1000000);
    const double noise = sqrt(1e6 / persons);
    assert_status(WEFT("run", "projection", text_of("mortality=%s", life_tables()),
                       text_of("fertility=%s", sample("hfd/USAasfrRR.txt")),
                       text_of("population=%s", sample("hmd/BEL.Population.txt")), "start=2005",
                       text_of("persons=%u", persons), "move_rate=0", "--until", "2020", "--out",
                       "r"),
                  0);
    double e0[2] = {0}, tfr = 0;
    for (int32_t year = START; year < UNTIL; year++) {
        double ex[AGES] = {0}, asfr[AGES] = {0};
        for (size_t sex = 0; sex < 2; sex++) {
            read_column(tables[sex], text_of("%d", year), EX, ex);
            e0[sex] += ex[0] / YEARS;
        }
        read_column("hfd/USAasfrRR.txt", text_of("%d", year), 0, asfr);
        for (size_t age = 0; age < AGES; age++)
            tfr += asfr[age] / YEARS;
    }
    const char *found = read_file("r/indicators.csv");
    for (uint32_t sex = 0; sex < 2; sex++)
        expect_near("e0", period_mean(found, START, UNTIL, 1 + sex), e0[sex], 0.05 + 0.2 * noise);
    expect_near("tfr", period_mean(found, START, UNTIL, 3), tfr, 0.02 * noise);
}
