/* weft verify, on the faults of suspect.c.txt and on the bundled models. Compiling takes most of
 * the time, so each test tries many faults. */
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include <criterion/criterion.h>

#include "models/bundled.h"
#include "tests/verify/support.h"

TestSuite(verify, .init = enter_scratch);

static const char EVENT[] = "LP 2 at time 5.786282607436009, in an event of type 7 from LP 7";

Test(verify, names_each_store_that_breaks_a_rule)
{
    write_suspect("suspect.c.txt", "#define SHARES true\n#define LOCAL _Thread_local");
    expect_breaches("suspect.c",
                    (const struct breach[]){
                        {"static", "static variable `calls`", EVENT},
                        {"global", "static variable `totals`", EVENT},
                        {"init", "static variable `totals`", "LP 0 at time 0, in init"},
                        {"params", "of the parameters", EVENT},
                        {"setup", "memory from weft_setup_alloc", EVENT},
                        {"payload", "byte 8 of its payload", EVENT},
                        {"state_write", "not shared: to the state of LP 7", EVENT},
                        {"heap_write", "not shared: to the heap of LP 7", EVENT},
                        {"beyond", "not shared: to the heap of LP 7", EVENT},
                        {"malloc", "keeps a block from plain malloc", EVENT},
                        {"setup_malloc", "a block from plain malloc", EVENT},
                        {"print", "it calls printf", EVENT},
                        {"measure", "of the state of LP 2", "LP 2 at time 20, in a measure"},
                        {"census", "the heap of LP 2", "LP 2 at time 10, in a census"},
                        {"finish", "static variable `totals`", "LP 2 at time 20, in finish"},
                        {0}},
                    true);
    expect_contains(REPORT("suspect.c", "unlogged", "bytes=1000000", "from=0"),
                    "changes its heap by a store that the undo log does not see");

    const char *report = REPORT("suspect.c", "thread", "--seed=1");
    expect_contains(report, EVENT);
    expect_contains(report, "run a second time, it writes other rows");
    expect_contains(report, "thread-local variable");

    /* Only the events that change the topology are not undone. */
    const struct finished innocent = WEFT("verify", "suspect.c", "--threads=3");
    expect_pass(innocent, "undo and redo  ok, 446 of 460 events");
    expect_contains(innocent.out, "shaken         ok, 3 workers and ");
    expect_pass(WEFT("verify", "suspect.c", "bytes=300000", "--until=9", "--state=undo"), "shaken");
}

Test(verify, names_calls_and_explains_differences)
{
    write_suspect("suspect.c.txt", "#define UNSAFE");
    expect_breaches(
        "suspect.c",
        (const struct breach[]){{"rand", "it calls rand", EVENT},
                                {"scan", "it calls fscanf", EVENT},
                                {"clock", "it calls clock_gettime, which reads the clock", EVENT},
                                {"heap_write", "not shared: to the heap of LP 7", EVENT},
                                {0}},
        true);
    expect_contains(REPORT("suspect.c", "setup_clock", "--seed=1"), "setup reads the clock");

    static const char *const READS[][2] = {{"state_read", "not shared: to the state of LP"},
                                           {"heap_read", "not shared: to the heap of LP"}};
    for (size_t i = 0; i < 2; i++) {
        const char *report = REPORT("suspect.c", READS[i][0], "--until=60");
        expect_contains(report, "differs from its sequential run on threads");
        expect_contains(report, "first event   LP 2 at time ");
        expect_contains(report, "seen in       LP 2 at time ");
        expect_contains(report, READS[i][1]);
    }

    const char *report = REPORT("suspect.c", "wanted", "--seed=1");
    expect_contains(report, "with --measure all");
    expect_contains(report, EVENT);
    expect_contains(report, "it draws other random numbers");
    expect_contains(REPORT("suspect.c", "lean", "--seed=1"), "the measure level has other values");
    if (HAS_TIME)
        expect_contains(REPORT("suspect.c", "lean", "--measure=all"), "with --measure level");
    /* After more events than the first comparison keeps. */
    if (HAS_TIME)
        expect_contains(REPORT("suspect.c", "wanted", "from=2200", "--until=2210"),
                        "first event   LP 2 at time 2200.");

    expect_contains(REPORT("suspect.c", "fail", "--seed=1"),
                    text_of("fails in a sequential run: %s: out of stock", EVENT));
    expect_contains(REPORT("suspect.c", "exit", "--seed=1"), "the model ended the process");
    expect_contains(REPORT("suspect.c", "crash", "--seed=1"), "the process crashed");
    expect_pass(WEFT("verify", "suspect.c"), "undo and redo  ok, 446 of 460 events");
}

Test(verify, checks_a_library_without_its_source)
{
    if (!HAS_TIME)
        cr_skip_test("its runs are nearly all sequential");
    write_suspect("suspect.c.txt", "#define UNSAFE\n#define LOCAL _Thread_local");
    assert_status(RUN_PROGRAM("cc", "-shared", "-fPIC", text_of("-I%s", project_path("include")),
                              "suspect.c", "-o", "suspect.so"),
                  0);
    expect_breaches(
        "suspect.so",
        (const struct breach[]){{"static", "static variable `calls`", EVENT},
                                {"payload", "it changes its payload", EVENT},
                                {"malloc", "keeps a block from plain malloc", EVENT},
                                {"rand", "it calls rand", EVENT},
                                {"census", "it changes its heap", "LP 2 at time 10, in a census"},
                                {0}},
        false);
    const char *report = REPORT("suspect.so", "state_write", "--seed=1");
    expect_contains(report, text_of("first event   %s", EVENT));
    expect_contains(report, "not shared: to the state of LP 7");
    expect_pass(WEFT("verify", "suspect.so"), "undo and redo  ok, 446 of 460 events");

    expect_contains(REPORT("suspect.so", "endless", "from=0", "--until=1e7"),
                    "it goes on past time");
    expect_contains(REPORT("suspect.so", "hang", "--event-timeout=0.001"), "endless loop");
}

/* A model that is not listed runs at its usual size for a moment. */
Test(verify, passes_every_bundled_model)
{
    static const char *const SMALL[][4] = {
        {"airports", "fibonacci=5", "planes=6", "--until=500"},
        {"demography", "families=300", "regions=4", "--until=2023"},
        {"explore", "size=8", "robots=6", "accidents_until=20"},
        {"phold", "lps=32", "state_bytes=1000", "--until=10"},
        {"projection", "persons=1000", "regions=8", "--until=2025"},
        {"segregation", "size=8", "agents=30", "--until=5"},
        {"stupid", "size=8", "bugs=4", "--until=8"},
        {"sugarscape", "agents=40", "trade=true", "--until=1"},
        {"synthetic", "regions=8", "agents=300", "--until=20"},
        {"tcar", "size=6", "robots=3", "visits=3"},
        {"tuberculosis", "size=4", "people=200", "--until=3"},
    };
    for (const struct weft_model *const *model = bundled_models; *model; model++) {
        const char *const *words =
            (const char *[]){(*model)->name, "--until=1", "--seed=1", "--seed=1"};
        for (size_t i = 0; i < sizeof SMALL / sizeof *SMALL; i++)
            if (strcmp(SMALL[i][0], (*model)->name) == 0)
                words = SMALL[i];
        expect_pass(WEFT("verify", words[0], words[1], words[2], words[3], "--threads=2"),
                    "shaken         ok, 2 workers");
    }
    cr_expect(!file_exists("runs"));
}

Test(verify, refuses_what_makes_no_sense)
{
    static const char *const REFUSED[][3] = {
        {"phold", "--out=results", "writes no results"},
        {"phold", "--force", "writes no results"},
        {"phold", "--no-report", "writes no results"},
        {"--seed=1", "lps=1", "write 'weft verify MODEL'"},
        {"phold", "--shake", "both with it and without"},
        {"phold", "--sync=sequential", "compares that kernel with the others"},
        {"phold", "lps=0", "lps"},
        {"synthetic", "--sync=conservative", "its LPs share memory"},
        {"projection", "population=/dev/null", "save it to a file"},
    };
    for (size_t i = 0; i < sizeof REFUSED / sizeof *REFUSED; i++) {
        const struct finished finished = WEFT("verify", REFUSED[i][0], REFUSED[i][1]);
        assert_status(finished, 2);
        expect_contains(finished.err, REFUSED[i][2]);
    }
    assert_status(WEFT("verify", "phold", "lps=1000000", "--memory-limit=32M"), 3);

    const struct finished one = WEFT("verify", "phold", "--until=1", "--sync=conservative");
    expect_pass(one, "conservative   ok");
    cr_expect(!strstr(one.out, "optimistic"));
    expect_contains(WEFT("verify", "phold", "--until=1", "--measure=none", "--every=1e-300").err,
                    "the pass 'all measures' is left out: --every");
    cr_expect_str_empty(WEFT("verify", "phold", "--until=1", "--quiet").out);
}

/* The note comes from `setup`, so the signal finds the first run under way. */
Test(verify, ends_at_an_interrupt)
{
    const struct process process = START_WEFT("verify", "projection", "persons=3000000");
    while (!file_exists(process.err_path) || !strstr(read_file(process.err_path), "Note"))
        usleep(2000);
    kill(process.id, SIGINT);
    assert_status(await_program(process), 130);
}
