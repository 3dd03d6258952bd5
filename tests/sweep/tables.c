/* The figures of a sweep, and that nothing about how it is run changes them. */
#include <math.h>
#include <string.h>
#include <unistd.h>

#include <criterion/criterion.h>

#include "tests/support/simulation.h"
#include "tests/sweep/support.h"

TestSuite(sweep_tables, .init = enter_with_walk, .timeout = 120);

static const char runs[] = "out/runs.csv", summary[] = "out/summary.csv", bands[] = "out/bands.csv";

static void expect_near(double value, double wanted)
{
    cr_expect(fabs(value - wanted) <= 1e-8 * fabs(wanted), "%.12g is not %.12g", value, wanted);
}

static void expect_quantile(uint32_t replications, double quantile)
{
    assert_status(SWEEP("walk.so", text_of("--replications=%u", replications), "--out=out"), 0);
    const double mean = number_at(summary, 1, "mean");
    const double error = number_at(summary, 1, "sd") / sqrt(replications);
    expect_near((number_at(summary, 1, "ci_high") - mean) / error, quantile);
    expect_near((mean - number_at(summary, 1, "ci_low")) / error, quantile);
    expect_near(number_at(bands, 4, "ci_high"), number_at(summary, 1, "ci_high"));
}

Test(sweep_tables, intervals_are_students)
{
    assert_status(SWEEP("walk.so", "--out=out"), 0);
    const char *only = cell_at(runs, 1, "place");
    expect_contains(read_file(summary), text_of("\nplace,1,%s,,,,%s,%s,1\n", only, only, only));
    expect_quantile(2, 12.70620474);
    expect_quantile(3, 4.30265273);
    expect_quantile(10, 2.262157163);
    double sum = 0, squares = 0;
    for (size_t row = 1; row <= 10; row++) {
        sum += number_at(runs, row, "place");
        squares += pow(number_at(runs, row, "place"), 2);
    }
    expect_near(number_at(summary, 1, "mean"), sum / 10);
    expect_near(number_at(summary, 1, "sd"), sqrt((squares - sum * sum / 10) / 9));
    if (SLOWDOWN == 1) {
        expect_quantile(101, 1.983971519);
        expect_quantile(501, 1.964719837);
    }
}

Test(sweep_tables, bands_are_thinned_and_keep_runs_that_have_ended)
{
    assert_status(SWEEP("walk.so", "steps=1001", "--measure=steps", "--out=out"), 0);
    cr_assert_eq(lines_in(bands), 1 + 251 + 1);
    for (size_t row = 1; row <= 251; row += 25)
        cr_expect_eq(number_at(bands, row, "mean"), 4 * (double)(row - 1));
    cr_expect_eq(number_at(bands, 252, "time"), 1001);

    assert_status(
        SWEEP("walk.so", "fault=stop", "steps=99", "--replications=8", "--out=out", "--force"), 0);
    const size_t last = lines_in(bands) - 1;
    cr_expect_lt(number_at(summary, 2, "min"), number_at(summary, 2, "max"), "all end at once");
    cr_expect_eq(number_at(bands, last, "time"), number_at(summary, 2, "max"));
    cr_expect_eq(number_at(bands, last, "runs"), 8);
    expect_near(number_at(bands, last, "mean"), number_at(summary, 1, "mean"));
}

Test(sweep_tables, threads_change_nothing)
{
#define PHOLD "phold", "lps=4,16", "remote=0.5", "--until=20", "--replications=2"
    assert_status(SWEEP(PHOLD, "--threads=1", "--out=out"), 0);
    const struct finished three = WEFT("sweep", PHOLD, "--threads=3", "--pin=compact", "--out=3");
    expect_contains(three.out, "3 at once");
    expect_same_tables("out", "3");
    assert_status(SWEEP(PHOLD, "--threads=9", "--shake", "--out=9"), 0);
    expect_same_tables("out", "9");
}

Test(sweep_tables, there_may_be_more_threads_than_file_descriptors)
{
    assert_status(RUN_PROGRAM("sh", "-c", "ulimit -n 40; exec \"$@\"", "sh", build_path("weft"),
                              "sweep", "walk.so", "--threads=50", "--memory-limit=1G",
                              "--replications=2", "--out=out"),
                  0);
    cr_expect_str_eq(column_of(runs, "status"), "ok ok");
}

static long threads_of_first_run(const char *replications)
{
    unlink("begun");
    assert_status(SWEEP("walk.so", replications, "--threads=2", "--out=out", "--force"), 0);
    return strtol(read_file("begun"), NULL, 10);
}

Test(sweep_tables, a_lone_run_gets_all_threads)
{
    cr_expect_gt(threads_of_first_run("--replications=1"),
                 threads_of_first_run("--replications=2"));
}

Test(sweep_tables, failed_runs_get_rows_and_the_others_go_on)
{
#define FAULTS "walk.so", "fault=fail,null,abort,exit,kill,hoard,none", "--memory-limit=1G"
    const struct finished sweep = SWEEP(FAULTS, "--replications=2", "--threads=1", "--out=out");
    assert_status(sweep, 1);
    expect_contains(sweep.err, "fault=fail --seed 599783067 (replication 1): ");
    expect_contains(sweep.err, "12 of 14 runs failed");
    const char *round = "failed failed crashed crashed out_of_memory out_of_memory ok";
    cr_expect_str_eq(column_of(runs, "status"), text_of("%s %s", round, round));
    expect_contains(read_file(runs), "it broke, \"\"badly\"\"");
    expect_contains(read_file(runs), "the process crashed (Aborted)");
    expect_contains(read_file(runs), "memory limit of 1G");
    expect_contains(read_file(summary), "\nfail,place,0,,");
    expect_contains(read_file(summary), "\nnone,place,2,");
    expect_contains(read_file("out/report.html"), "\"failed_runs\":12");
    assert_status(SWEEP(FAULTS, "--replications=2", "--threads=3", "--out=3"), 1);
    expect_same_tables("out", "3");

    write_file("mended", "");
    assert_status(SWEEP(FAULTS, "--replications=2", "--out=out"), 1);
    cr_expect_str_eq(cell_at(runs, 8, "status"), "ok");
    cr_expect_eq(lines_in(runs), 15);
}

Test(sweep_tables, a_run_that_outgrows_its_share_of_memory_is_repeated_alone)
{
#define LARGE "walk.so", "fault=large,none", "--replications=3", "--threads=2", "--out=out"
    assert_status(SWEEP(LARGE, "--memory-limit=500M"), 3);
    cr_expect_str_eq(cell_at(runs, 5, "status"), "out_of_memory");
    assert_status(SWEEP(LARGE, "--memory-limit=1G"), 0);
    cr_expect_str_eq(column_of(runs, "status"), "ok ok ok ok ok ok");
}

static void expect_total(const char *events)
{
    const char *totals = "alone/totals.csv";
    cr_expect_gt(number_at(runs, 2, events), 0);
    expect_near(number_at(runs, 2, events),
                number_at(totals, 2, events) + number_at(totals, 3, events));
}

Test(sweep_tables, demographic_models_have_measures_that_add_up)
{
    if (SLOWDOWN > 1)
        cr_skip_test("the plain build is enough");
    static const char *const models[][2] = {{"projection", "persons=2000"},
                                            {"demography", "families=1000"}};
    for (size_t i = 0; i < 2; i++) {
        assert_status(SWEEP(models[i][0], models[i][1], "regions=4", "--until=2022",
                            "--replications=2", "--out=out", "--force"),
                      0);
        assert_status(WEFT("run", models[i][0], models[i][1], "regions=4", "--until=2022", "--seed",
                           cell_at(runs, 2, "seed"), "--out=alone", "--force"),
                      0);
        expect_total("births");
        expect_total("deaths");
    }
}

#define MPIRUN(...)                                                                               \
    RUN_PROGRAM("mpirun", "--allow-run-as-root", "--oversubscribe", "--mca", "btl", "self,vader", \
                "--mca", "pml", "ob1", "-np", "3", build_path("weft"), "sweep", __VA_ARGS__)

Test(sweep_tables, ranks_change_nothing)
{
    if (SLOWDOWN > 1)
        cr_skip_test("MPI is not built for the sanitizers");
    if (!file_exists(build_path("libweft-mpi.so")) ||
        RUN_PROGRAM("sh", "-c", "command -v mpirun").status != 0)
        cr_skip_test("MPI is not installed");
#define MIXED "walk.c", "drift=0:2:1", "fault=none,abort", "steps=300", "--replications=4"
    const struct finished ranks = MPIRUN(MIXED, "--threads=1", "--out=ranks");
    assert_status(ranks, 1);
    expect_contains(ranks.out, "3 at once");
    cr_expect_eq(lines_in("begun"), 12, "each run is made once");
    cr_expect_gt(
        strtol(RUN_PROGRAM("sh", "-c", "cut -d' ' -f2 begun | sort -u | wc -l").out, NULL, 10), 1);
    assert_status(SWEEP(MIXED, "--out=out"), 1);
    expect_same_tables("out", "ranks");

    const struct finished refused = MPIRUN("walk.so", "steps=0");
    expect_refusal(refused, "out of range");
    cr_expect_null(strstr(strstr(refused.err, "weft: ") + 1, "weft: "), "%s", refused.err);
}
