/* What holds exactly in every projection. */
#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

#include "tests/models/projection_support.h"

TestSuite(projection, .init = enter_scratch);

static const cJSON *run_with(const char *sync, const char *threads, const char *last)
{
    assert_status(WEFT("run", "projection", text_of("persons=%u", affordable(24000)), "regions=24",
                       "move_rate=0.3", "--until", "2035", "--sync", sync, "--threads", threads,
                       "--out", "r", "--force", last),
                  0);
    return read_json("r/run.json");
}

static void expect_same(const cJSON *run, const cJSON *reference)
{
    cr_expect_str_eq(json_text(run, "digest"), json_text(reference, "digest"));
    cr_expect_eq(json_number(run, "committed_events"), json_number(reference, "committed_events"));
}

Test(projection, tables_are_the_same_on_any_number_of_threads)
{
    static const char *const threads[] = {"1", "2", "3", "8", "16"};
    const cJSON *reference = run_with("sequential", "1", NULL);
    for (size_t i = 0; i < sizeof threads / sizeof *threads; i++)
        expect_same(run_with("optimistic", threads[i], NULL), reference);
}

Test(projection, tables_are_the_same_under_forced_rollbacks)
{
    static const char *const threads[] = {"2", "3", "8"};
    const cJSON *reference = run_with("sequential", "1", NULL);
    for (size_t i = 0; i < sizeof threads / sizeof *threads; i++) {
        const cJSON *run = run_with("optimistic", threads[i], "--shake");
        expect_same(run, reference);
        cr_expect_gt(json_number(run, "rollbacks"), 0);
    }
}

Test(projection, a_longer_run_begins_as_a_shorter_one)
{
    assert_status(WEFT("run", "projection", "persons=5000", "--until", "2027.5", "--out", "a"), 0);
    assert_status(WEFT("run", "projection", "persons=5000", "--out", "b"), 0);
    const char *shorter = read_file("a/pyramid.csv");
    expect_contains(shorter, "\n2027,male,100,,");
    cr_assert_eq(strncmp(shorter, read_file("b/pyramid.csv"), strlen(shorter)), 0);
}

Test(projection, persons_add_up_in_every_table)
{
    const struct finished run =
        WEFT("run", "projection", "persons=10000", "regions=3", "--out", "r");
    assert_status(run, 0);
    expect_contains(run.err, "illustrative");
    const char *totals = read_file("r/totals.csv"), *regions = read_file("r/regions.csv");
    cr_expect_eq(yearly(totals, 2020, 1), 1e7);
    cr_expect(isnan(yearly(totals, 2020, 2)));
    for (int32_t year = 2021; year <= 2050; year++) {
        const double change = yearly(totals, year, 2) - yearly(totals, year, 3);
        cr_expect_eq(yearly(totals, year, 1), yearly(totals, year - 1, 1) + change);
        cr_expect_eq(yearly(read_file("r/measures.csv"), year, 1), yearly(totals, year, 1));
    }
    double sums[6] = {0}, by_age = 0;
    for (int32_t region = 0; region < 3; region++)
        for (uint32_t column = 1; column < 6; column++)
            sums[column] += yearly(regions, region, column);
    for (int32_t age = 0; age <= 100; age += 5)
        by_age += cell_of(read_file("r/pyramid.csv"), text_of("2050,female,%d", age), 4) +
                  cell_of(read_file("r/pyramid.csv"), text_of("2050,male,%d", age), 4);
    cr_expect(sums[1] == yearly(totals, 2050, 1) && by_age == sums[1]);
    cr_expect(sums[1] == 1e7 + sums[2] - sums[3] && sums[4] == sums[5]);
    const double person_years = 30 * period_mean(totals, 2020, 2050, 1);
    expect_near("move rate", sums[4] / person_years, 0.05, 0.002);
}

Test(projection, the_sample_keeps_the_shape_of_the_pyramid)
{
    write_file("p.csv", "sex,age,count\nF,0-9,600\nF,10+,100\nM,0-9,50\nM,10+,250\n");
    assert_status(WEFT("run", "projection", "population=p.csv", "persons=200", "regions=7",
                       "--until", "2021", "--out", "r"),
                  0);
    expect_contains(read_file("r/pyramid.csv"), "2020,female,0,5,300\n2020,female,5,10,300\n"
                                                "2020,female,10,15,100\n2020,female,15,20,0\n");
    expect_contains(read_file("r/pyramid.csv"), "2020,male,5,10,25\n2020,male,10,15,250\n");
}

Test(projection, a_run_reaches_its_end_though_nothing_happens)
{
    write_file("zero.csv", "age,rate\n0+,0\n");
    assert_status(WEFT("run", "projection", "mortality=zero.csv", "fertility=zero.csv", "persons=1",
                       "regions=1", "--until", "2200", "--out", "r"),
                  0);
    expect_contains(read_file("r/totals.csv"), "\n2200,10000000,0,0\n");
    cr_expect(isnan(yearly(read_file("r/indicators.csv"), 2200, 1)));
}

Test(projection, a_bad_file_ends_the_command_with_status_2)
{
    write_file("m.csv", "age_from,age_to,rate\n0,40,0.01\n45,,0.1\n");
    const struct finished run = WEFT("run", "projection", "mortality=m.csv", "--out", "r");
    assert_status(run, 2);
    expect_contains(run.err, "m.csv:3: ages 40 to 45 are missing");
    cr_expect_not(file_exists("r"));
}
