#include <criterion/criterion.h>

#include "tests/support/command.h"

TestSuite(cli_run, .init = enter_scratch);

#define SMALL_RUN(...) WEFT("run", "phold", "lps=8", "--until=5", __VA_ARGS__)

static const char *digest_in(const char *folder)
{
    return json_text(read_json(text_of("%s/run.json", folder)), "digest");
}

Test(cli_run, ends_with_a_summary_and_draws_no_bar_in_a_file)
{
    const struct finished finished = SMALL_RUN("--out", "out");
    assert_status(finished, 0);
    expect_contains(finished.out, "phold ran until time 5\n");
    expect_contains(finished.out, digest_in("out"));
    expect_contains(finished.out, "out: lps.csv");
    cr_expect_str_eq(finished.err, "");
}

Test(cli_run, quiet_prints_only_errors)
{
    const struct finished loud = WEFT("run", "projection", "persons=1000");
    const struct finished quiet = WEFT("run", "--quiet", "projection", "persons=1000");
    assert_status(quiet, 0);
    expect_contains(loud.err, "illustrative");
    cr_expect(*quiet.out == '\0' && *quiet.err == '\0');
    expect_contains(SMALL_RUN("--quiet", "lps=0").err, "out of range");
}

Test(cli_run, results_go_to_the_first_free_folder)
{
    write_file("runs/phold-2", "");
    assert_status(SMALL_RUN("--seed=1"), 0);
    assert_status(SMALL_RUN("--force"), 0);
    cr_expect_str_eq(digest_in("runs/phold-1"), digest_in("runs/phold-3"));
}

Test(cli_run, the_command_line_wins_wherever_the_config_stands)
{
    write_file("c.json",
               "{\"parameters\": {\"lps\": 3, \"remote\": 1}, \"options\": {\"seed\": 4}}");
    assert_status(SMALL_RUN("--seed", "9", "remote=1", "--out=plain"), 0);
    assert_status(SMALL_RUN("--seed", "9", "--config", "c.json", "--out=after"), 0);
    assert_status(WEFT("run", "--config=c.json", "phold", "lps=8", "--until", "5", "--seed=9",
                       "--out=before"),
                  0);
    cr_expect_str_eq(digest_in("after"), digest_in("plain"));
    cr_expect_str_eq(digest_in("before"), digest_in("plain"));
}

Test(cli_run, a_run_json_alone_repeats_its_run)
{
    assert_status(SMALL_RUN("--seed", "12345678901234567891", "--out", "first"), 0);
    assert_status(WEFT("run", "--config", "first/run.json"), 0);
    cr_expect_str_eq(read_file("runs/phold-1/lps.csv"), read_file("first/lps.csv"));
}

Test(cli_run, a_memory_limit_below_the_process_itself_gives_status_3)
{
    const struct finished finished = SMALL_RUN("--memory-limit", "1M", "--out", "out");
    assert_status(finished, 3);
    expect_contains(finished.err, "--memory-limit");
    cr_expect_str_eq(json_text(read_json("out/run.json"), "stop_reason"), "failed");
}
