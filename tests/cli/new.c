#include <string.h>
#include <unistd.h>

#include <criterion/criterion.h>

#include "tests/support/command.h"
#include "tests/support/simulation.h"

TestSuite(cli_new, .init = enter_scratch);

static void expect_sound_model(const char *kind)
{
    if (SLOWDOWN > 1)
        cr_skip_test("the time goes to the compiler");
    assert_status(WEFT("new", "2d-model", "--kind", kind), 0);
    const struct finished run = WEFT("run", "2d-model.c");
    assert_status(run, 0);
    cr_expect_str_empty(run.err, "%s", run.err);
    cr_expect_gt(json_number(read_json("runs/2d-model-1/run.json"), "committed_events"), 1000);
    const struct finished verified = WEFT("verify", "2d-model.c");
    assert_status(verified, 0);
    expect_contains(verified.out, "2d-model passes");
}

Test(cli_new, the_event_model_runs_and_verifies)
{
    expect_sound_model("events");
}

Test(cli_new, the_agent_model_runs_and_verifies)
{
    expect_sound_model("agents");
}

Test(cli_new, the_stepped_model_runs_and_verifies)
{
    expect_sound_model("steps");
}

Test(cli_new, a_name_may_have_folders_and_an_ending)
{
    expect_contains(WEFT("new", "m").out, "weft run      m.c ");
    expect_contains(WEFT("new", "--kind=events", "a b/c/m.c").out, "weft verify   a\\ b/c/m.c ");
    expect_contains(WEFT("new", "x=1/m").out, " ./x=1/m.c ");
    expect_contains(read_file("m.c"), ".name = \"m\",");
    cr_expect_str_eq(read_file("a b/c/m.c"), read_file("m.c"));
}

Test(cli_new, nothing_is_overwritten)
{
    write_file("m.c", "mine");
    expect_refusal(WEFT("new", "m"), "m.c exists");
    cr_expect_str_eq(read_file("m.c"), "mine");
    cr_assert_eq(symlink("target", "link.c"), 0);
    expect_refusal(WEFT("new", "link"), "link.c exists");
    cr_expect(!file_exists("target"));
}

Test(cli_new, bad_usage_writes_nothing)
{
    expect_refusal(WEFT("new"), "give the model a name");
    expect_refusal(WEFT("new", "m", "n"), "'n' is not expected");
    expect_refusal(WEFT("new", "m", "--force"), "'--force' is not expected");
    expect_refusal(WEFT("new", "m", "--kind"), "--kind needs a value");
    expect_refusal(WEFT("new", "m", "--kind", "agent"), "did you mean 'agents'?");
    expect_refusal(WEFT("new", "folder/a\"b"), "cannot name a model");
    expect_refusal(WEFT("new", "folder/"), "cannot name a model");
    expect_refusal(WEFT("new", ""), "cannot name a model");
    cr_expect(!file_exists("m.c") && !file_exists("folder"));
    write_file("file", "");
    expect_refusal(WEFT("new", "file/m"), "cannot write file/m.c: Not a directory");
}

Test(cli_new, a_failed_write_leaves_no_file)
{
    assert_status(RUN_PROGRAM("sh", "-c", "ulimit -f 1; exec \"$0\" new m", build_path("weft")), 3);
    cr_expect(!file_exists("m.c"));
}
