#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <criterion/criterion.h>

#include "tests/support/command.h"

TestSuite(cli_signals, .init = enter_scratch, .timeout = 120);

/* Returns once rows have reached the disk. */
static struct process start_endless_run(void)
{
    const struct process process = START_WEFT("run", "phold", "lps=16", "--until=inf", "--every=1",
                                              "--threads=2", "--out=out");
    for (struct stat status; stat("out/measures.csv", &status) != 0 || status.st_size < 1000;)
        usleep(1000);
    return process;
}

static void expect_whole_rows(const char *path)
{
    const char *table = read_file(path);
    cr_expect(*table && table[strlen(table) - 1] == '\n', "%s ends in the middle of a row", path);
}

static void expect_results_after(int signal)
{
    const struct process process = start_endless_run();
    kill(process.id, signal);
    assert_status(await_program(process), 130);
    const cJSON *record = read_json("out/run.json");
    cr_expect_str_eq(json_text(record, "stop_reason"), "interrupted");
    cr_expect(json_number(record, "end_time") > 0 && json_number(record, "committed_events") > 0);
    expect_whole_rows("out/measures.csv");
}

Test(cli_signals, ctrl_c_leaves_results)
{
    expect_results_after(SIGINT);
}

Test(cli_signals, sigterm_leaves_results)
{
    expect_results_after(SIGTERM);
}

Test(cli_signals, a_folder_in_use_is_refused_and_a_killed_run_is_seen_as_unfinished)
{
    const struct process process = start_endless_run();
    const struct finished rival = WEFT("run", "phold", "--until=1", "--out=out", "--force");
    kill(process.id, SIGKILL);
    assert_status(await_program(process), -SIGKILL);
    assert_status(rival, 2);
    expect_contains(rival.err, "another run is writing there");

    cr_expect(!file_exists("out/run.json"));
    assert_status(WEFT("run", "phold", "--until=1", "--out=out"), 2);
    assert_status(WEFT("run", "phold", "--until=1", "--out=out", "--force"), 0);
}

Test(cli_signals, a_limit_on_file_size_gives_status_3_and_whole_rows)
{
    const char *script =
        "ulimit -f 64; exec \"$0\" run phold lps=4 --until=inf --every=1 --out=out";
    const struct finished finished = RUN_PROGRAM("sh", "-c", script, build_path("weft"));
    assert_status(finished, 3);
    expect_contains(finished.err, "measures.csv");
    expect_whole_rows("out/measures.csv");
    cr_expect_str_eq(json_text(read_json("out/run.json"), "stop_reason"), "failed");
}

Test(cli_signals, a_closed_pipe_does_not_end_the_run)
{
    int ends[2];
    cr_assert(pipe(ends) == 0 && close(ends[0]) == 0);
    const char *script =
        text_of("exec \"$0\" run projection persons=1000 --out=out >&%d 2>&1", ends[1]);
    signal(SIGPIPE, SIG_DFL);
    assert_status(RUN_PROGRAM("bash", "-c", script, build_path("weft")), 0);
    cr_expect_str_eq(json_text(read_json("out/run.json"), "stop_reason"), "until");
}

Test(cli_signals, a_terminal_gets_a_bar_that_is_erased_at_the_end)
{
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (terminal < 0 || grantpt(terminal) != 0 || unlockpt(terminal) != 0)
        cr_skip_test("this system has no pseudo-terminals");
    const char *script = "TERM=xterm exec \"$0\" run phold lps=16 --until=1e12 2>\"$1\"";
    const struct process process = start_program(
        (const char *[]){"sh", "-c", script, build_path("weft"), ptsname(terminal), NULL});

    static char shown[1 << 16];
    size_t length = 0;
    bool interrupted = false;
    for (ssize_t got; (got = read(terminal, shown + length, sizeof shown - 1 - length)) > 0;) {
        length += (size_t)got;
        if (!interrupted && strstr(shown, " left "))
            interrupted = kill(process.id, SIGTERM) == 0;
    }
    assert_status(await_program(process), 130);
    expect_contains(shown, "-]  0%  ");
    expect_contains(shown, "\r\033[Kweft: ");
}
