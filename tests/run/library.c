#include <pthread.h>
#include <string.h>

#include <criterion/criterion.h>

#include "tests/run/shop.h"
#include "tests/support/command.h"

TestSuite(run_library, .init = enter_scratch);

static void expect_only_public_names(const char *table, const char *library)
{
    const struct finished listed =
        RUN_PROGRAM("nm", table, "--defined-only", "--format=just-symbols", build_path(library));
    assert_status(listed, 0);
    expect_contains(listed.out, "weft_run_execute\n");
    for (char *rest = text_of("%s", listed.out); *rest;) {
        const char *name = strsep(&rest, "\n");
        cr_expect(strncmp(name, "weft_", 5) == 0 || strncmp(name, "__odr_asan.weft_", 16) == 0,
                  "%s exports %s", library, name);
    }
}

Test(run_library, exports_only_weft_names)
{
    expect_only_public_names("--extern-only", "libweft.a");
    expect_only_public_names("--dynamic", "libweft.so");
}

Test(run_library, a_run_executes_once)
{
    struct weft_run *run = weft_run_new(&shop_model);
    cr_expect_null(weft_run_summary(run));
    cr_expect_eq(weft_run_execute(run), WEFT_OK);
    cr_expect_str_eq(weft_run_error(run), "");
    cr_expect_eq(weft_run_execute(run), WEFT_BAD_INPUT);
    expect_contains(weft_run_error(run), "already executed");
    cr_expect_str_eq(weft_run_summary(run)->stop_reason, "until");
    weft_run_free(run);
}

static void *load_and_execute(void *run)
{
    weft_run_load(run, "c.json");
    weft_run_execute(run);
    return NULL;
}

Test(run_library, runs_at_once_equal_runs_alone)
{
    enum { RUNS = 4 };
    write_file("c.json", "{\"parameters\": {\"rate\": 200}, \"options\": {\"threads\": 2}}");
    struct weft_run *runs[RUNS];
    pthread_t threads[RUNS];
    for (int i = 0; i < RUNS; i++) {
        runs[i] = weft_run_new(&shop_model);
        weft_run_option(runs[i], "seed", text_of("%d", i));
        weft_run_option(runs[i], "out", text_of("parent/%d", i));
        cr_assert(pthread_create(&threads[i], NULL, load_and_execute, runs[i]) == 0);
    }
    for (int i = 0; i < RUNS; i++) {
        pthread_join(threads[i], NULL);
        cr_assert_str_eq(weft_run_error(runs[i]), "");
        cr_expect_str_eq(weft_run_summary(runs[i])->digest,
                         RUN_SHOP("rate=200", text_of("--seed=%d", i)).digest);
        weft_run_free(runs[i]);
    }
}

static void interrupt_run(void *run, const struct weft_progress *progress)
{
    if (progress->events > 0)
        weft_run_interrupt(run);
}

Test(run_library, a_watcher_can_interrupt_an_endless_run)
{
    struct weft_run *run = weft_run_new(&shop_model);
    weft_run_option(run, "until", "inf");
    weft_run_watch(run, &(struct weft_watcher){.progress = interrupt_run, .context = run});
    cr_assert_eq(weft_run_execute(run), WEFT_INTERRUPTED);
    cr_expect_str_eq(weft_run_summary(run)->stop_reason, "interrupted");
    cr_expect(weft_run_summary(run)->committed_events > 0);
    weft_run_free(run);
}
