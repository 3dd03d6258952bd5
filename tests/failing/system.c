/* The command on a system that fails: one call at a time, under limits, and when it is killed. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <criterion/criterion.h>

#include "tests/support/command.h"
#include "tests/support/simulation.h"

#define SHARING                                                                                   \
    "run synthetic regions=4 agents=20 p_share=0.9 access=trap --until=10 --every=5 --threads=2 " \
    "--out=out"
#define PICTURES                                                                              \
    "run schelling size=6 agents=20 --until=1 --every=1 --measure=picture,moves --threads=1 " \
    "--out=out"

TestSuite(failing, .init = enter_scratch, .timeout = 240);

static struct finished weft_after(const char *preparation, const char *words)
{
    return RUN_PROGRAM("sh", "-c", text_of("%s exec \"$0\" %s", preparation, words),
                       build_path("weft"));
}

static void skip_under_sanitizer(void)
{
    if (SLOWDOWN > 1)
        cr_skip_test("a sanitizer needs its own malloc, address space and files");
}

static void build_shim(void)
{
    skip_under_sanitizer();
    assert_status(RUN_PROGRAM("cc", "-shared", "-fPIC", "-o", "shim.so", "-x", "c",
                              project_path("tests/failing/shim.c.txt")),
                  0);
}

/* False once the command makes fewer such calls. */
static bool fail_call(const char *fault, int number, const char *words, struct finished *finished)
{
    unlink("mark");
    *finished = weft_after(
        text_of("FAULT=%s FAULT_AT=%d FAULT_MARK=mark LD_PRELOAD=./shim.so", fault, number), words);
    return file_exists("mark");
}

static const char *digest_after(const char *words)
{
    assert_status(weft_after("", words), 0);
    return json_text(read_json("out/run.json"), "digest");
}

/* A record that claims success has the right tables beside it, and a report has a record. */
static void assert_honest_folder(const char *digest, const char *table, const char *rows)
{
    if (!file_exists("out/run.json")) {
        cr_assert_not(file_exists("out/report.html"));
        return;
    }
    const cJSON *record = read_json("out/run.json");
    if (strcmp(json_text(record, "stop_reason"), "failed") != 0) {
        cr_assert_str_eq(json_text(record, "digest"), digest);
        cr_assert_str_eq(read_file(table), rows);
    }
    if (file_exists("out/report.html"))
        expect_contains(read_file("out/report.html"), json_text(record, "stop_reason"));
}

/* Success, or status 3 with a message that blames neither the input nor --memory-limit. */
static void assert_ends_well(struct finished finished, const char *what)
{
    cr_assert(finished.status == 0 || (finished.status == 3 && strstr(finished.err, "weft: ")),
              "%s: status %d after:\n%s", what, finished.status, finished.err);
    cr_assert(!strstr(finished.err, "--memory-limit") && !strstr(finished.err, "mend"), "%s: %s",
              what, finished.err);
}

/* Each run replaces what the one before it has left. */
static void fail_each_call(const char *fault, const char *run, int step)
{
    const char *words = text_of("%s --force", run), *digest = digest_after(words);
    const char *rows = read_file("out/measures.csv");
    int failures = 0;
    struct finished finished;
    for (int number = 1; fail_call(fault, number, words, &finished); number += step) {
        assert_ends_well(finished, text_of("%s %d", fault, number));
        assert_honest_folder(digest, "out/measures.csv", rows);
        failures += finished.status != 0;
    }
    assert_status(finished, 0);
    cr_assert_gt(failures, 0, "%s", fault);
}

Test(failing, a_full_disk_at_any_write_gives_status_3)
{
    build_shim();
    fail_each_call("disk", PICTURES, 1);
}

Test(failing, a_lack_of_descriptors_or_threads_gives_status_3)
{
    build_shim();
    fail_each_call("open", SHARING, 2);
    fail_each_call("thread", SHARING, 1);
}

Test(failing, a_failed_allocation_gives_status_3)
{
    build_shim();
    fail_each_call("malloc", PICTURES, 89);
    fail_each_call("arena", SHARING, 23);
}

Test(failing, shared_memory_that_the_system_cannot_back_gives_status_3)
{
    build_shim();
    struct finished finished;
    cr_assert(fail_call("page", 1, SHARING " payload=4000 residence=1 --until=100", &finished));
    assert_status(finished, 3);
    expect_contains(finished.err, "the system is out of memory");
}

Test(failing, a_run_that_is_killed_never_passes_for_finished)
{
    build_shim();
    const char *digest = digest_after(PICTURES), *rows = read_file("out/measures.csv");
    int unfinished = 0;
    struct finished finished;
    /* The first dozen steps remove the earlier run. */
    for (int number = 1; fail_call("kill", number, PICTURES " --force", &finished);
         number += number < 12 ? 1 : 5) {
        assert_status(finished, -SIGKILL);
        assert_honest_folder(digest, "out/measures.csv", rows);
        if (!file_exists("out/run.json") && unfinished++ % 8 == 0)
            assert_status(WEFT("report", "out"), 2);
        fail_call("none", 1, PICTURES " --force", &finished);
        assert_status(finished, 0);
    }
    cr_assert_gt(unfinished, 8);
}

Test(failing, force_replaces_a_run_whose_record_was_cut_short)
{
    const char *digest = digest_after(PICTURES), *record = read_file("out/run.json");
    write_bytes("out/run.json.unfinished", record, (size_t)(strstr(record, "digest") - record));
    unlink("out/run.json");
    cr_assert_str_eq(digest_after(PICTURES " --force"), digest);
}

Test(failing, any_limit_on_address_space_gives_success_or_status_3)
{
    skip_under_sanitizer();
    int failures = 0;
    for (int kibibytes = 12000; kibibytes < 200000; kibibytes += kibibytes / 8) {
        const char *limit = text_of("ulimit -v %d;", kibibytes);
        const struct finished finished = weft_after(limit, SHARING " --force --no-report");
        if (finished.status != 127) /* the loader has said why */
            assert_ends_well(finished, limit);
        failures += finished.status == 3;
    }
    cr_assert_gt(failures, 0);
    assert_status(weft_after("ulimit -v 1000000;", SHARING " --force"), 0);
}

Test(failing, shared_memory_keeps_within_the_limit_on_file_size)
{
    skip_under_sanitizer();
    assert_status(weft_after("ulimit -f 8192;", SHARING), 0);
    cr_expect_gt(json_number(read_json("out/run.json"), "page_faults"), 0);
    const struct finished finished = weft_after("ulimit -f 16;", SHARING " --force");
    assert_status(finished, 3);
    expect_contains(finished.err, "memfd: File too large; raise ulimit -f");
}

Test(failing, the_other_commands_give_status_3_too)
{
    static const char *const cases[][2] = {
        {"malloc", "report out"},
        {"open", "report out"},
        {"disk", "report out"},
        {"open", "new model"},
        {"disk", "describe model.c"},
        {"thread", "verify phold lps=2 --until=1"},
        {"disk", "sweep phold lps=2 --until=1 --replications=1"}};
    build_shim();
    digest_after(PICTURES);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct finished finished;
        int failures = 0;
        for (int number = 1; number < 10 && fail_call(cases[i][0], number, cases[i][1], &finished);
             number += 2) {
            assert_ends_well(finished, text_of("%s, %s %d", cases[i][1], cases[i][0], number));
            failures += finished.status != 0;
        }
        cr_assert_gt(failures, 0, "%s", cases[i][1]);
    }
}

Test(failing, a_full_standard_output_is_reported_and_a_closed_one_spoils_no_table)
{
    const struct finished full = weft_after("", PICTURES " >/dev/full");
    assert_status(full, 3);
    expect_contains(full.err, "standard output (No space left on device)");

    write_file("model.c", "#include <stdio.h>\n#include <weft/weft.h>\n"
                          "static void init(struct weft_lp *lp) { fputs(\"hello\", stderr); }\n"
                          "static void handle(struct weft_lp *l, const struct weft_event *e) {}\n"
                          "WEFT_MODEL(m) = {.name = \"m\", .init = init, .handle = handle,\n"
                          "    .tables = (struct weft_table[]){{\"t\", \"a\"}, {0}}};\n");
    assert_status(RUN_PROGRAM("cc", "-shared", "-fPIC", "-I", project_path("include"), "-o",
                              "model.so", "model.c"),
                  0);
    assert_status(weft_after("", "run model.so --out=closed >&- 2>&-"), 0);
    cr_expect_str_eq(read_file("closed/t.csv"), "a\n");
}

Test(failing, a_folder_that_cannot_be_written_is_refused_and_left_whole)
{
    /* Root may write anywhere, until it gives up that right. */
    const char *user = geteuid() ? "" : "setpriv --bounding-set=-dac_override --inh-caps=-all";
    const char *digest = digest_after(PICTURES), *rows = read_file("out/measures.csv");
    cr_assert_eq(chmod("out", 0555), 0);
    if (RUN_PROGRAM("sh", "-c", text_of("%s sh -c '! touch out/probe'", user)).status != 0)
        cr_skip_test("this process cannot give up the right to write everywhere");
    static const char *const commands[] = {PICTURES " --force", PICTURES "/inner", "report out",
                                           "new out/model",
                                           "sweep phold --replications=1 --out=out/inner"};
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        const struct finished finished = RUN_PROGRAM(
            "sh", "-c", text_of("exec %s \"$0\" %s", user, commands[i]), build_path("weft"));
        cr_expect_eq(finished.status, 2, "%s: %s", commands[i], finished.err);
        expect_contains(finished.err, "Permission denied");
    }
    chmod("out", 0755);
    cr_assert(file_exists("out/run.json") && file_exists("out/report.html"));
    assert_honest_folder(digest, "out/measures.csv", rows);
}
