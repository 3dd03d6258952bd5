/* Which runs a command stands for, and what is refused. */
#include <string.h>
#include <sys/stat.h>

#include <criterion/criterion.h>

#include "tests/sweep/support.h"

TestSuite(sweep_design, .init = enter_with_walk, .timeout = 120);

static const char runs[] = "out/runs.csv";

static void expect_column(const char *column, const char *cells)
{
    cr_expect_str_eq(column_of(runs, column), cells, "%s", column_of(runs, column));
}

Test(sweep_design, ten_replications_differ_and_repeat_and_the_seventh_runs_alone)
{
    assert_status(SWEEP("phold", "lps=8", "--until=5", "--replications=10", "--out=out"), 0);
    assert_status(SWEEP("phold", "lps=8", "--until=5", "--replications=10", "--out=again"), 0);
    expect_same_tables("out", "again");
    expect_column("replication", "1 2 3 4 5 6 7 8 9 10");
    for (size_t row = 1; row <= 10; row++) {
        cr_expect_lt(number_at(runs, row, "seed"), 0x1p31);
        for (size_t other = 1; other < row; other++)
            cr_expect_str_neq(cell_at(runs, row, "digest"), cell_at(runs, other, "digest"));
    }
    assert_status(WEFT("run", "phold", "lps=8", "--until=5", "--seed", cell_at(runs, 7, "seed"),
                       "--out=alone"),
                  0);
    cr_expect_str_eq(json_text(read_json("alone/run.json"), "digest"), cell_at(runs, 7, "digest"));

    /* Folders of earlier releases rely on these. */
    cr_expect_str_eq(cell_at(runs, 1, "seed"), "599783067");
    cr_expect_str_eq(cell_at(runs, 4, "seed"), "508347491");
    assert_status(SWEEP("walk.so", "--seed=2", "--replications=10", "--out=other"), 0);
    for (size_t row = 1; row <= 10; row++)
        cr_expect_null(strstr(column_of(runs, "seed"), cell_at("other/runs.csv", row, "seed")));
}

static void expect_values(const char *name, const char *list, const char *cells)
{
    assert_status(
        SWEEP("walk.so", text_of("%s=%s", name, list), "--out=out", "--force", "--no-report"), 0);
    expect_column(name, cells);
}

Test(sweep_design, ranges_are_exact_and_include_their_end)
{
    expect_values("drift", "0.1:0.5:0.1", "0.1 0.2 0.3 0.4 0.5");
    expect_values("drift", "0.3:-0.35:-0.15,7,1e20:2e20:1e20",
                  "0.3 0.15 0 -0.15 -0.3 7 1e+20 2e+20");
    expect_values("offset", "9007199254740993:9007199254740995:2,1e3,-2:0:2",
                  "9007199254740993 9007199254740995 1000 -2 0");
}

Test(sweep_design, settings_go_round_and_share_their_seeds)
{
    write_file("c.json", "{\"parameters\": {\"offset\": 4, \"drift\": 9}}");
    assert_status(SWEEP("walk.so", "steps=1,2", "drift=5", "drift=0,1", "--config=c.json",
                        "--replications", "2", "--out=out"),
                  0);
    expect_column("steps", "1 1 2 2 1 1 2 2");
    expect_column("drift", "0 1 0 1 0 1 0 1");
    expect_column("offset", "4 4 4 4 4 4 4 4");
    expect_column("replication", "1 1 1 1 2 2 2 2");
    cr_expect_str_eq(cell_at(runs, 5, "seed"), cell_at(runs, 8, "seed"));
    assert_status(WEFT("run", "walk.so", "steps=2", "drift=1", "--seed", cell_at(runs, 8, "seed"),
                       "--out=alone"),
                  0);
    cr_expect_str_eq(json_text(read_json("alone/run.json"), "digest"), cell_at(runs, 8, "digest"));
    cr_expect_str_eq(cell_at("alone/measures.csv", 3, "place"), cell_at(runs, 8, "place"));
}

Test(sweep_design, texts_may_hold_commas_and_colons_and_names_may_clash)
{
    write_file("f", "");
    write_file("m", "");
    assert_status(SWEEP("walk.so", "label=a:b:c,x\\,y\\\\,=1", "input=f\\,m", "seed=3", "steps=2",
                        "--measure=all", "--out=out"),
                  0);
    const char *table = read_file(runs);
    expect_contains(table, "label,input,parameter.seed,steps,replication,seed,digest,status,stop_"
                           "reason,end_time,committed_events,place,measure.steps,measure.digest,"
                           "error\na:b:c,\"f,m\",3,2,1,");
    expect_contains(table, ",2,,\n\"x,y\\\",\"f,m\",3,");
    expect_contains(table, "\n'=1,");
    expect_contains(read_file("out/summary.csv"), "label,input,parameter.seed,steps,measure,");
    expect_contains(read_file("out/summary.csv"), ",3,2,measure.digest,0,,,,,,,1\n");
}

Test(sweep_design, bad_input_is_refused_before_any_run)
{
    cr_assert_eq(mkfifo("pipe", 0600), 0);
    static const char *const cases[][3] = {
        {"steps=1,2,0", "--quiet", "steps: '0' is out of range"},
        {"steps=1,,2", "--quiet", "steps: '' is not"},
        {"steps=1,000", "--quiet", "a comma begins the next value"},
        {"steps=1:3:0.5", "--quiet", "in whole numbers"},
        {"steps=1:3", "--quiet", "FROM:TO:STEP"},
        {"drift=0:1:0", "--quiet", "its step is 0"},
        {"drift=1:0:1", "--quiet", "leads away"},
        {"drift=0:1:1e-9", "--quiet", "more than 10,000 values"},
        {"drift=1e-30:1:1", "--quiet", "19 digits"},
        {"drift=0.5,0:1:0.50", "--quiet", "'0.5' comes twice"},
        {"drift=1:400:1", "steps=1:400:1", "more than 100,000 settings"},
        {"drfit=1,2", "--quiet", "drift"},
        {"input=pipe", "--quiet", "read only once"},
        {"fault=none,reject", "drift=1,2", "fault=reject drift=1: that will not do"},
        {"--until=-1", "--quiet", "before the start"},
        {"--replications=0", "--quiet", "out of range"},
        {"--replications", "--quiet", "needs a value"},
        {"--reps=2", "--quiet", "--replications"},
        {"--replications=6e6", "drift=1,2", "more than 10 million runs"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        expect_refusal(SWEEP("walk.so", cases[i][0], cases[i][1], "--out=out"), cases[i][2]);
    cr_expect(!file_exists("out") && !file_exists("begun"));
}

Test(sweep_design, a_path_of_1000_characters_works)
{
    const char *path = "é";
    for (int part = 0; part < 37; part++)
        path = text_of("%s/résultats de l'année nº %02d", path, part);
    assert_status(SWEEP("walk.so", "drift=0,1", "--replications=2", "--out", path), 0);
    assert_status(SWEEP("walk.so", "drift=0,1", "--replications=3", "--out", path), 0);
    assert_status(WEFT("report", path), 0);
    cr_expect_eq(lines_in(text_of("%s/runs.csv", path)), 7);
    cr_expect_eq(lines_in("begun"), 6);
}
