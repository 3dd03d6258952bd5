/* Measures, censuses and rows. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <criterion/criterion.h>

#include "engine/results/rows.h"
#include "tests/support/simulation.h"

TestSuite(samples, .init = enter_scratch);

enum { LOG, CENSUS };

static void tick(struct weft_lp *lp)
{
    if (lp->now < 100)
        weft_send_at(lp, (lp->id + 1) % lp->lps, floor(lp->now) + 1, 0, 0, NULL, 0);
}

static void count_tick(struct weft_lp *lp, const struct weft_event *event)
{
    (void)event;
    ++*(double *)lp->state;
    if (lp->id == 0)
        WEFT_ROW(lp, LOG, weft_uniform(lp->random));
    tick(lp);
}

static double ticks(struct weft_lp *lp)
{
    return *(double *)lp->state;
}

static double noise(struct weft_lp *lp)
{
    return weft_uniform(lp->random);
}

static double cancelling(struct weft_lp *lp)
{
    return (const double[]){1e16, 1, -1e16, 1}[lp->id];
}

static double all_but_first(struct weft_lp *lp)
{
    return lp->id ? (double)lp->id : NAN;
}

static double nothing(struct weft_lp *lp)
{
    (void)lp;
    return NAN;
}

static void setup(struct weft_setup *setup)
{
    setup->lps = 4;
    setup->start = 0.5;
}

static const struct weft_model model = {
    .name = "ticks",
    .tables = (const struct weft_table[]){{"log", "value", "draws"},
                                          {"census", "time,who,value", "counts"},
                                          {0}},
    .measures =
        (const struct weft_measure[]){
            {"ticks", ticks, WEFT_MEAN, "so far", false},
            {"other_noise", noise, WEFT_SUM, "random", true},
            {"noise", noise, WEFT_SUM, "random", true},
            {"sum", cancelling, WEFT_SUM, "2", true},
            {"mean", all_but_first, WEFT_MEAN, "2", true},
            {"least", all_but_first, WEFT_MINIMUM, "1", true},
            {"most", all_but_first, WEFT_MAXIMUM, "3", true},
            {"empty", nothing, WEFT_MEAN, "of no LP", true},
            {0},
        },
    .state_size = sizeof(double),
    .setup = setup,
    .init = tick,
    .handle = count_tick,
};

Test(samples, are_taken_at_exact_times)
{
    cr_assert(run_everywhere(&model, "--every=10 --until=95").summary.rollbacks > 0);
    const char *expected = "time,ticks\n";
    for (int count = 0; count <= 90; count += 10)
        expected = text_of("%s%d.5,%d\n", expected, count, count);
    cr_assert_str_eq(read_file("oracle/measures.csv"), text_of("%s95,94\n", expected));
}

Test(samples, see_no_event_at_their_own_time)
{
    run_everywhere(&model, "--every=1.5 --until=5");
    cr_assert_str_eq(read_file("oracle/measures.csv"), "time,ticks\n0.5,0\n2,1\n3.5,3\n5,4\n");
}

Test(samples, times_are_round_numbers)
{
    run_model(&model, "--every=0.1 --until=1.2 --out=out");
    cr_assert_str_eq(read_file("out/measures.csv"),
                     "time,ticks\n0.5,0\n0.6,0\n0.7,0\n0.8,0\n0.9,0\n1,0\n1.1,1\n1.2,1\n");
}

Test(samples, a_drained_run_is_sampled_at_its_last_event)
{
    run_everywhere(&model, "--every=60 --until=1000");
    cr_assert_str_eq(read_file("oracle/measures.csv"), "time,ticks\n0.5,0\n60.5,60\n100,100\n");
}

Test(samples, combine_exactly)
{
    run_everywhere(&model, "--until=0.5 --measure=sum,mean,least,most,empty");
    cr_assert_str_eq(read_file("oracle/measures.csv"),
                     "time,sum,mean,least,most,empty\n0.5,2,2,1,3,\n");
}

Test(samples, a_measure_that_draws_changes_nothing_else)
{
    run_model(&model, "--until=50 --measure=none --out=none");
    run_model(&model, "--until=50 --measure=noise --every=25 --out=one");
    run_everywhere(&model, "--until=50 --measure=other_noise,noise --every=1");
    cr_assert_not(file_exists("none/measures.csv"));
    cr_assert_str_eq(read_file("one/log.csv"), read_file("none/log.csv"));
    cr_assert_str_eq(read_file("oracle/log.csv"), read_file("none/log.csv"));
    cr_assert_str_eq(strrchr(read_file("oracle/measures.csv"), ','),
                     strrchr(read_file("one/measures.csv"), ','));
}

static void count_lp(struct weft_lp *lp)
{
    weft_tally(lp, lp->id % 2, ticks(lp) * lp->id);
    if (lp->id % 3 == 0)
        WEFT_ROW(lp, CENSUS, lp->now, lp->id, ticks(lp));
}

static void report(struct weft_lp *lp, const double *totals)
{
    WEFT_ROW(lp, CENSUS, lp->now, "odd, less even", totals[1] - totals[0]);
    if (totals[0] > 0)
        weft_stop(lp);
}

static void setup_census(struct weft_setup *shape)
{
    setup(shape);
    weft_setup_census(shape, &(struct weft_census){20, 2, count_lp, report});
}

Test(samples, a_census_keeps_its_own_times_and_may_stop_the_run)
{
    struct weft_model changed = model;
    changed.setup = setup_census;
    const struct result result = run_everywhere(&changed, "--every=7");
    cr_assert_str_eq(result.summary.stop_reason, "stopped");
    cr_assert(result.summary.end_time == 20.5);
    cr_assert_str_eq(read_file("oracle/census.csv"),
                     "time,who,value\n0.5,0,0\n0.5,3,0\n0.5,\"odd, less even\",0\n"
                     "20.5,0,20\n20.5,3,20\n20.5,\"odd, less even\",40\n");
}

static void setup_rare_census(struct weft_setup *shape)
{
    setup(shape);
    weft_setup_census(shape, &(struct weft_census){150, 2, count_lp, NULL});
}

Test(samples, a_drained_run_closes_its_census)
{
    struct weft_model changed = model;
    changed.setup = setup_rare_census;
    cr_assert(run_everywhere(&changed, "--until=1000").summary.end_time == 100);
    cr_assert_str_eq(read_file("oracle/census.csv"),
                     "time,who,value\n0.5,0,0\n0.5,3,0\n150.5,0,100\n150.5,3,100\n");
}

static void write_cells(struct weft_lp *lp)
{
    if (lp->id > 0)
        return;
    WEFT_ROW(lp, CENSUS, INT64_MIN, UINT64_MAX, 0.1);
    WEFT_ROW(lp, CENSUS, "a \"b\"", "two\nlines", NULL);
    WEFT_ROW(lp, CENSUS, NAN, -INFINITY, 1e300);
    WEFT_ROW(lp, LOG, "");
}

Test(samples, cells_are_csv)
{
    struct weft_model changed = model;
    changed.init = write_cells;
    run_model(&changed, "--out=out");
    cr_assert_str_eq(read_file("out/census.csv"),
                     "time,who,value\n-9223372036854775808,18446744073709551615,0.1\n"
                     "\"a \"\"b\"\"\",\"two\nlines\",\n,-inf,1e+300\n");
    cr_assert_str_eq(read_file("out/log.csv"), "value\n\"\"\n");
}
