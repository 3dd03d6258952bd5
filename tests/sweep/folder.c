/* Resuming, extending and protecting a sweep's folder. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <criterion/criterion.h>
#include <xxhash.h>

#include "cli/sweep/result.h"
#include "tests/sweep/support.h"

TestSuite(sweep_folder, .init = enter_with_walk, .timeout = 120);

#define FOUR "walk.so", "drift=1:4:1", "--replications=3"

/* Returns once six runs have their rows. The seventh waits until the file `*hold` is gone. */
static struct process start_and_hold(const char *threads, const char **hold)
{
    assert_status(SWEEP(FOUR, "--out=whole"), 0);
    *hold = text_of("hold 3 %s", cell_at("whole/runs.csv", 7, "seed"));
    write_file(*hold, "");
    unlink("begun");
    const struct process process = START_WEFT("sweep", FOUR, threads, "--out=out");
    while (lines_in("out/runs.csv") < 7 || lines_in("begun") < 7)
        usleep(5000);
    return process;
}

Test(sweep_folder, an_interrupted_sweep_is_balanced_and_the_same_command_finishes_it)
{
    const char *hold = NULL;
    const struct process process = start_and_hold("--threads=1", &hold);
    kill(process.id, SIGINT);
    const struct finished interrupted = await_program(process);
    assert_status(interrupted, 130);
    expect_contains(interrupted.err, "6 of 12 runs");
    cr_expect_str_eq(column_of("out/runs.csv", "drift"), "1 2 3 4 1 2");
    cr_expect_str_eq(column_of("out/summary.csv", "runs"), "2 2 2 2 2 2 1 1 1 1 1 1");
    cr_expect(!file_exists("out/sweep.json"));
    expect_contains(read_file("out/report.html"), "\"runs\":6");

    unlink(hold);
    assert_status(SWEEP(FOUR, "--out=out"), 0);
    expect_same_tables("whole", "out");
    cr_expect_eq(lines_in("begun"), 12 + 1, "only the run that was cut off is repeated");
    cr_expect(file_exists("out/sweep.json") && !file_exists("out/sweep.json.unfinished"));
}

Test(sweep_folder, rivals_are_refused_and_a_killed_sweep_resumes)
{
    const char *hold = NULL;
    const struct process process = start_and_hold("--threads=2", &hold);
    expect_refusal(SWEEP(FOUR, "--out=out"), "is writing there");
    expect_refusal(SWEEP(FOUR, "--out=out", "--force"), "is writing there");
    expect_refusal(WEFT("report", "out"), "being written there");
    while (lines_in("begun") < 12)
        usleep(5000);
    kill(process.id, SIGKILL);
    assert_status(await_program(process), -SIGKILL);
    cr_expect_eq(lines_in("out/runs.csv"), 7, "later runs wait for the seventh");
    cr_expect(!file_exists("out/sweep.json") && !file_exists("out/summary.csv"));
    expect_refusal(WEFT("report", "out"), "was cut off");

    unlink(hold);
    assert_status(SWEEP(FOUR, "--out=out"), 0);
    expect_same_tables("whole", "out");
    cr_expect_leq(lines_in("begun"), 12 + 3);
}

Test(sweep_folder, an_input_that_changes_meanwhile_gets_a_note)
{
    write_file("in", "1");
    write_file("hold 0 599783067", "");
    const struct process process = START_WEFT("sweep", "walk.so", "input=in", "--out=out");
    while (!file_exists("begun"))
        usleep(5000);
    write_file("in", "2");
    unlink("hold 0 599783067");
    expect_contains(await_program(process).err, "file in has changed during the sweep");
    expect_contains(read_file("out/report.html"), "file in has changed during the sweep");
}

Test(sweep_folder, a_damaged_journal_costs_only_time)
{
    assert_status(SWEEP(FOUR, "--out=whole"), 0);
    assert_status(SWEEP(FOUR, "--out=out"), 0);
    struct stat status;
    cr_assert_eq(stat("out/sweep.journal", &status), 0);
    cr_assert_eq(truncate("out/sweep.journal", status.st_size - 5), 0);
    assert_status(SWEEP(FOUR, "--out=out"), 0);
    expect_same_tables("whole", "out");
    cr_expect_eq(lines_in("begun"), 24 + 1);

    FILE *journal = fopen("out/sweep.journal", "r+");
    cr_assert(journal && fseek(journal, status.st_size / 2 - 3, SEEK_SET) == 0);
    cr_assert(fputs("bad", journal) >= 0 && fclose(journal) == 0);
    expect_contains(WEFT("sweep", FOUR, "--out=out").err, "damaged");
    expect_same_tables("whole", "out");
    cr_expect_eq(lines_in("begun"), 25 + 7);
}

Test(sweep_folder, a_full_disk_leaves_whole_rows_and_loses_nothing)
{
#define LONG "walk.so", text_of("label=%0300d", 0), "--replications=20"
    const struct finished full = RUN_PROGRAM("sh", "-c", "ulimit -f 8; exec \"$@\"", "sh",
                                             build_path("weft"), "sweep", LONG, "--out=out");
    assert_status(full, 3);
    expect_contains(full.err, "out/runs.csv: cannot write it");
    cr_expect(strchr(read_file("out/runs.csv"), '\0')[-1] == '\n' &&
              !file_exists("out/sweep.json"));
    assert_status(SWEEP(LONG, "--out=out"), 0);
    assert_status(SWEEP(LONG, "--out=whole"), 0);
    expect_same_tables("whole", "out");
}

Test(sweep_folder, more_replications_extend_it_also_in_the_usual_folder)
{
    assert_status(SWEEP("walk.so", "drift=1,2,3,4", "--replications=2"), 0);
    const struct finished more = WEFT("sweep", FOUR, "--threads=3", "--seed=1");
    expect_contains(more.out, "8 from before");
    cr_expect_eq(lines_in("begun"), 12);
    assert_status(SWEEP(FOUR, "--out=whole"), 0);
    const char *name = strstr(more.out, "runs/walk-sweep-");
    cr_assert_not_null(name);
    expect_same_tables("whole", text_of("%.*s", (int)strcspn(name, ":"), name));
}

Test(sweep_folder, another_command_is_refused_with_the_difference)
{
#define FIRST "walk.so", "drift=1,2", "steps=2,3", "input=in", "--replications=2", "--out=out"
    write_file("in", "1");
    assert_status(SWEEP(FIRST), 0);
    const char *before = read_file("out/runs.csv");
    expect_refusal(SWEEP(FIRST, "drift=1,3"), "drift is 1,2 there, and 1,3 here");
    expect_refusal(SWEEP(FIRST, "label=x"), "label is not given there, and x here");
    expect_refusal(SWEEP(FIRST, "--seed=5"), "--seed is not given there, and 5 here");
    expect_refusal(SWEEP("steps=2,3", FIRST), "order of the parameters is drift,steps there");
    expect_refusal(SWEEP(FIRST, "--replications=1"), "holds 2 replications");
    expect_refusal(SWEEP("phold", "--out=out"), "the model is walk there, and phold here");
    expect_refusal(WEFT("run", "walk.so", "--out=out", "--force"), "holds a sweep");
    assert_status(SWEEP("walk.so", "drift=1:20:1", "--out=long", "--no-report"), 0);
    expect_refusal(SWEEP("walk.so", "drift=1:22:1", "--out=long"),
                   "drift is ...,20 there, and ...,20,21,22 here");
    write_file("in", "2");
    expect_refusal(SWEEP(FIRST), "the input file in has changed");
    assert_status(RUN_PROGRAM("sh", "-c", "echo >>walk.so"), 0);
    expect_refusal(SWEEP(FIRST), "the model's file has changed");
    write_file("out/sweep.json", "{\"format\": 2, \"version\": \"9\"}");
    expect_refusal(SWEEP(FIRST), "out/sweep.json:1: it has format 2");
    expect_refusal(WEFT("report", "out"), "format 2");
    cr_expect_str_eq(read_file("out/runs.csv"), before);

    write_file("out/mine.txt", "");
    assert_status(SWEEP("walk.so", "--out=out", "--force"), 0);
    cr_expect(lines_in("out/runs.csv") == 2 && file_exists("out/mine.txt"));
}

#define STORED "phold", "lps=2,3", "--until=2", "--measure=events"

/* The files of format-1 are as the first release wrote them. Never write them anew. */
Test(sweep_folder, a_folder_of_format_1_opens)
{
    assert_status(RUN_PROGRAM("cp", "-r", project_path("tests/sweep/format-1"), "out"), 0);
    const char *before = read_file("out/runs.csv");
    assert_status(WEFT("report", "out"), 0);
    const struct finished more = WEFT("sweep", STORED, "--replications=3", "--out=out");
    assert_status(more, 0);
    expect_contains(more.out, "4 from before");
    expect_contains(read_file("out/runs.csv"), before);
    expect_refusal(WEFT("run", "--config=out/sweep.json"), "describes a sweep, and is no config");
}

Test(sweep_folder, the_usual_name_and_the_hash_of_an_input_are_those_of_format_1)
{
    expect_contains(WEFT("sweep", STORED, "--no-report").out, "runs/phold-sweep-d6016a88:");
    write_file("in", repeated("0123456789", 10000));
    assert_status(SWEEP("walk.so", "input=in", "--out=out", "--no-report"), 0);
    cr_expect_str_eq(json_text(read_json("out/sweep.json"), "inputs/in"), "f864ed958daf788a");
}

Test(sweep_folder, runs_of_another_version_are_noted_however_often_it_is_resumed)
{
    assert_status(RUN_PROGRAM("cp", "-r", project_path("tests/sweep/format-1"), "out"), 0);
    assert_status(RUN_PROGRAM("sed", "-i", "s/0[.]1[.]0/0.0.1/", "out/sweep.json"), 0);
    for (int time = 0; time < 2; time++)
        expect_contains(WEFT("sweep", STORED, "--replications=3", "--out=out").err,
                        "are from Weft 0.0.1");
}

Test(sweep_folder, options_that_keep_the_results_may_change)
{
    assert_status(SWEEP("walk.so", "--out=out", "--no-report"), 0);
    assert_status(SWEEP("walk.so", "--out=out", "--replications=2", "--threads=2",
                        "--sync=optimistic", "--state=copy", "--balance=none", "--balance-period=1",
                        "--pin=spread", "--vectors=none", "--memory-limit=1G", "--event-timeout=0",
                        "--shake"),
                  0);
    cr_expect_eq(lines_in("begun"), 2);
    expect_refusal(SWEEP("walk.so", "--out=out", "--full-maps"), "--full-maps is not given there");
}

/* It is ASan that would see the text being read past its end. */
Test(sweep_folder, an_error_in_the_journal_need_not_have_an_end)
{
    assert_status(RUN_PROGRAM("cp", "-r", project_path("tests/sweep/format-1"), "out"), 0);
    const char *before = read_file("out/runs.csv");
    struct result *result = calloc(1, result_capacity(1));
    *result = (struct result){.ending = ENDED_IN_FAILURE,
                              .samples = MAX_KEPT_SAMPLES + 1,
                              .width = 2,
                              .text_size = MESSAGE_SIZE};
    memset(result_text(result), 'x', MESSAGE_SIZE);
    result->checksum = XXH3_64bits(&result->setting, result_size(result) - sizeof result->checksum);
    write_bytes("out/sweep.journal", result, result_size(result));
    free(result);
    assert_status(WEFT("sweep", STORED, "--replications=2", "--out=out"), 0);
    cr_expect_str_eq(read_file("out/runs.csv"), before);
}

Test(sweep_folder, what_no_sweep_wrote_is_never_replaced)
{
    write_file("a/summary.csv", "mine");
    expect_refusal(SWEEP("walk.so", "--out=a", "--force"), "a/summary.csv is in the way");
    write_file("b/sweep.json", "{}");
    expect_refusal(SWEEP("walk.so", "--out=b", "--force"), "b/sweep.json is in the way");
    assert_status(WEFT("run", "walk.so", "--out=c"), 0);
    expect_refusal(SWEEP("walk.so", "--out=c", "--force"), "holds a single run");
}

Test(sweep_folder, the_report_reads_tables_that_a_spreadsheet_has_saved)
{
    assert_status(SWEEP("walk.so", "drift=0.5,1", "--replications=2", "--out=out"), 0);
    const char *page = read_file("out/report.html");
    assert_status(RUN_PROGRAM("sed", "-i", "s/,/;/g; s/\\./,/g; s/$/\\r/", "out/summary.csv"), 0);
    assert_status(WEFT("report", "out"), 0);
    cr_expect(strcmp(read_file("out/report.html"), page) == 0);
    assert_status(RUN_PROGRAM("sed", "-i", "3s/,1$/,7/", "out/bands.csv"), 0);
    expect_refusal(WEFT("report", "out"), "out/bands.csv:3: ");
}
