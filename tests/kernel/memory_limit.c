#include <math.h>

#include <criterion/criterion.h>

#include "engine/run/memory.h"
#include "models/bundled.h"
#include "tests/kernel/random_model.h"
#include "tests/support/command.h"
#include "tests/support/simulation.h"

TestSuite(memory_limit, .init = enter_scratch);

static void two_lps(struct weft_setup *setup)
{
    setup->lps = 2;
}

static void start(struct weft_lp *lp)
{
    weft_send(lp, lp->id, 1, 0, NULL, 0);
}

/* LP 0 would run to the end, filling memory with its history, while LP 1 plods. */
static void race_ahead(struct weft_lp *lp, const struct weft_event *event)
{
    (void)event;
    volatile uint64_t *state = lp->state;
    for (int i = 0; i < (lp->id == 0 ? 1 : 20000); i++)
        *state = *state * 31 + 7;
    weft_send(lp, lp->id, lp->id == 0 ? 1 : 1000, 0, NULL, 0);
}

static void write_state(struct weft_lp *lp)
{
    WEFT_ROW(lp, 0, *(uint64_t *)lp->state);
}

Test(memory_limit, a_fast_lp_is_held_within_twice_the_sequential_peak)
{
    const struct weft_model model = {
        .name = "hare",
        .tables = (const struct weft_table[]){{"state", "value", "at the end"}, {0}},
        .state_size = 256,
        .setup = two_lps,
        .init = start,
        .handle = race_ahead,
        .finish = write_state,
    };
    const int until = 2000000 / SLOWDOWN;
    const struct result oracle = run_model(&model, "--until=%d --every=inf --threads=1", until);
    const uint64_t limit = 2 * oracle.summary.peak_rss_bytes;
    const struct result result =
        run_model(&model, "--until=%d --every=inf --threads=2 --memory-limit=%lu", until, limit);
    assert_same_result(oracle, result, "under a limit");
    if (SLOWDOWN == 1) /* a sanitizer's own memory is beyond any limit */
        cr_assert(memory_peak_resident() <= limit);
}

static void double_up(struct weft_lp *lp, const struct weft_event *event)
{
    (void)event;
    for (uint32_t to = 0; to < 2; to++)
        weft_send(lp, to, weft_exponential(lp->random, 1), 0, NULL, 0);
}

static void hoard(struct weft_lp *lp, const struct weft_event *event)
{
    weft_malloc(lp, 10000);
    weft_send(lp, !lp->id, weft_exponential(lp->random, 1), event->type, NULL, 0);
}

Test(memory_limit, endless_growth_ends_at_the_limit)
{
    struct weft_model model = {.name = "growth", .setup = two_lps, .init = start};
    const int megabytes = SLOWDOWN == 1 ? 64 : 8;
    for (int threads = 1; threads <= 4; threads++) {
        model.handle = threads <= 2 ? double_up : hoard;
        const struct result result =
            run_model(&model, "--memory-limit=%dM --threads=%d", megabytes, 2 - threads % 2);
        cr_assert_eq(result.status, WEFT_NO_RESOURCES);
        cr_assert_str_eq(result.summary.stop_reason, "failed");
        expect_contains(result.error, text_of("memory limit of %dM", megabytes));
        cr_assert(result.summary.committed_events > 100);
    }
}

Test(memory_limit, state_that_cannot_be_copied_still_runs)
{
    const char *settings =
        text_of("lps=16 state_bytes=1000000 remote=1 --until=%d", 20 + 280 / SLOWDOWN);
    const struct result oracle = run_model(&phold_model, "%s --threads=1", settings);
    for (int megabytes = 19; megabytes <= 40; megabytes += 7)
        assert_same_result(oracle,
                           run_model(&phold_model, "%s --threads=3 --shake --memory-limit=%dM",
                                     settings, megabytes),
                           settings);
}

Test(memory_limit, changes_no_result)
{
    uint64_t rollbacks = 0;
    for (int seed = 1; seed <= 1 + 8 / SLOWDOWN; seed++) {
        const char *settings = text_of("lps=40 block=20000 payload=500 --until=30 --seed=%d", seed);
        const struct result result =
            run_model(&random_model, "%s --threads=3 --shake --memory-limit=6M", settings);
        assert_same_result(run_model(&random_model, "%s --threads=1", settings), result, settings);
        rollbacks += result.summary.rollbacks;
    }
    cr_assert(rollbacks > 0);
}

Test(memory_limit, too_many_lps_are_refused_at_once)
{
    const struct result result = run_model(&phold_model, "lps=100000000 --memory-limit=1G");
    cr_assert_eq(result.status, WEFT_NO_RESOURCES);
    expect_contains(result.error, "100000000 LPs");
    expect_contains(result.error, "memory limit of 1G");
}

Test(memory_limit, the_command_stays_inside_it)
{
    if (SLOWDOWN > 1)
        cr_skip_test("a sanitizer's own memory is beyond any limit");
    assert_status(WEFT("run", "phold", "lps=64", "state_bytes=400000", "--until=3000",
                       "--threads=4", "--memory-limit=48M", "--out=out"),
                  0);
    cr_assert(json_number(read_json("out/run.json"), "peak_rss_bytes") <= 48 << 20);
}

static void use_scratch(struct weft_lp *lp, const struct weft_event *event)
{
    weft_free(lp, weft_malloc(lp, 200000));
    weft_malloc(lp, 16);
    weft_send(lp, lp->id, 1, event->type, NULL, 0);
}

static void many_lps(struct weft_setup *setup)
{
    setup->lps = 2000;
    setup->every = INFINITY;
}

Test(memory_limit, scratch_blocks_do_not_pile_up_without_one)
{
    if (SLOWDOWN > 1)
        cr_skip_test("a sanitizer keeps freed memory");
    struct weft_model model = {
        .name = "scratch", .setup = two_lps, .init = start, .handle = use_scratch};
    cr_assert(run_model(&model, "--threads=2 --until=1500").summary.peak_rss_bytes < 100 << 20);
    model.setup = many_lps;
    cr_assert(run_model(&model, "--threads=2 --until=3").summary.peak_rss_bytes < 150 << 20);
}

static void flood_first(struct weft_lp *lp, const struct weft_event *event)
{
    static const char PAYLOAD[200];
    if (lp->id == 1) {
        weft_send(lp, 0, 1, event->type, PAYLOAD, sizeof PAYLOAD);
        weft_send(lp, 1, 1, event->type, NULL, 0);
    }
}

/* Chunks of mail are taken from one worker's arena and given back through the other's. */
Test(memory_limit, mail_that_flows_one_way_does_not_pile_up)
{
    if (SLOWDOWN > 1)
        cr_skip_test("a sanitizer keeps freed memory");
    const struct weft_model model = {
        .name = "flood", .setup = two_lps, .init = start, .handle = flood_first};
    const uint64_t before = run_model(&model, "--threads=2 --until=1000").summary.peak_rss_bytes;
    cr_assert(run_model(&model, "--threads=2 --until=5e6").summary.peak_rss_bytes <
              before + (24 << 20));
}
