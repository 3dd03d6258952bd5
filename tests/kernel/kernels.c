/* The conservative and the shared-queue kernel against the sequential one. */
#include <math.h>
#include <stdatomic.h>
#include <string.h>

#include <criterion/criterion.h>

#include <weft/topology.h>

#include "engine/kernel/calls.h"
#include "models/bundled.h"
#include "tests/kernel/random_model.h"
#include "tests/support/simulation.h"

TestSuite(kernels, .init = enter_scratch);

static const char CONSERVATIVE[] = "conservative";
static const char SHARED[] = "shared-queue";
static const char *const BOTH[] = {CONSERVATIVE, SHARED};

/* Returns the oracle's result, with the rollbacks of all runs and the most events of any. */
static struct result check_kernel(const char *kernel, const struct weft_model *model,
                                  const char *settings)
{
    static const char *const VARIANTS[] = {"1", "1 --shake", "2", "2 --shake",
                                           "3", "3 --shake", "8", "8 --shake"};
    static const char *const STATES[] = {"auto", "undo", "copy"};
    const bool has_twin = model == &random_model || model == &phold_model;
    struct result oracle = run_model(model, "%s --sync=sequential", settings);
    for (size_t i = 0; i < sizeof VARIANTS / sizeof *VARIANTS; i++) {
        if (SLOWDOWN > 1 && i % 2 == 0 && i != 2)
            continue; /* a sanitizer shakes them enough */
        const char *all = text_of("%s --sync=%s --threads=%s --state=%s", settings, kernel,
                                  VARIANTS[i], STATES[has_twin ? i % 3 : 0]);
        const struct result result = run_model(model, "%s", all);
        assert_same_result(oracle, result, all);
        cr_assert_str_eq(result.summary.kernel, kernel);
        oracle.summary.rollbacks += result.summary.rollbacks;
        if (result.summary.processed_events > oracle.summary.processed_events)
            oracle.summary.processed_events = result.summary.processed_events;
    }
    return oracle;
}

Test(kernels, random_models)
{
    static const double LOOKAHEADS[] = {0.25, 0.01, 1, 3};
    for (uint64_t seed = 1; seed <= 1 + 5 / SLOWDOWN; seed++) {
        const char *settings = random_settings(seed, 1500);
        const struct result careful =
            check_kernel(CONSERVATIVE, &random_model,
                         text_of("%s lookahead=%g", settings, LOOKAHEADS[seed % 4]));
        cr_assert_eq(careful.status, WEFT_OK, "%s", careful.error);
        cr_assert_eq(careful.summary.rollbacks, 0);
        cr_assert(check_kernel(SHARED, &random_model, settings).summary.rollbacks > 0);
    }
}

Test(kernels, phold)
{
    static const char *const CASES[] = {
        "lps=64 population=4 --until=5",
        "lps=32 population=4 remote=1 ties=true lookahead=1.5 --until=12",
        "lps=8 state_bytes=20000 remote=1 --until=60",
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        check_kernel(CONSERVATIVE, &phold_model, CASES[i]);
        cr_assert(check_kernel(SHARED, &phold_model, CASES[i]).summary.rollbacks > 0);
    }
    check_kernel(SHARED, &phold_model, "lps=16 population=4 ties=true lookahead=0 --until=6");
}

Test(kernels, promises_reach_every_one_of_many_workers)
{
    const char *settings = "lps=200 population=4 remote=1 lookahead=0.5 --until=6 --every=6";
    assert_same_result(run_model(&phold_model, "%s --sync=sequential", settings),
                       run_model(&phold_model, "%s --sync=conservative --threads=%d", settings,
                                 SLOWDOWN > 5 ? 11 : 67),
                       settings);
}

Test(kernels, stops_and_errors_end_the_run_at_their_event)
{
    bool has_started_again = false;
    for (int seed = 1; seed <= 1 + 3 / SLOWDOWN; seed++) {
        const char *settings = text_of(
            "grid=%g instant=0.3 lookahead=1 --until=99 --every=4 --seed=%d", seed % 2 * 0.5, seed);
        for (size_t i = 0; i < 2; i++) {
            const struct result stopped =
                check_kernel(BOTH[i], &random_model, text_of("%s stop=0.003", settings));
            cr_assert_str_eq(stopped.summary.stop_reason, "stopped");
            has_started_again |= BOTH[i] == CONSERVATIVE && stopped.summary.processed_events >
                                                                stopped.summary.committed_events;
            expect_contains(
                check_kernel(BOTH[i], &random_model, text_of("%s fail=0.003", settings)).error,
                "its luck ran out");
        }
    }
    cr_assert(has_started_again);
}

/* In each round an LP gets a token from its neighbour, and then uses it. One that has none goes
 * wrong. That is real for LP 2 in the round `skip`, and otherwise only speculation sees it. */
enum mishap { CHECK, CRASH, LOOP, STOP, GREED, HASTE, INTERRUPT };
enum { GIVE, TAKE };

struct params {
    enum mishap mishap;
    uint32_t skip;
    bool later_loop; /* LP 0 never returns from the event after the real mishap */
};

static atomic_uint mishaps;
static struct weft_run *running;
static volatile bool never;
static int *volatile null_pointer;

/* The sanitizers would report the crash before the kernel could catch it. */
__attribute__((noinline, no_sanitize("address", "undefined", "thread"))) static void
crash_or_loop(enum mishap mishap)
{
    if (mishap == CRASH)
        *null_pointer = 1;
    while (!never)
        ;
}

static void go_wrong(struct weft_lp *lp, enum mishap mishap)
{
    mishaps++;
    WEFT_CHECK(lp, mishap != CHECK, "it has no token");
    if (mishap == INTERRUPT)
        weft_run_interrupt(running);
    if (mishap == STOP)
        weft_stop(lp);
    else if (mishap == GREED)
        weft_malloc(lp, (size_t)1 << 45);
    else if (mishap == HASTE)
        weft_send(lp, 3, 0.25, GIVE, NULL, 0);
    else
        crash_or_loop(mishap);
}

static void deal_tokens(struct weft_lp *lp)
{
    const struct params *params = lp->params;
    const uint32_t to = (lp->id + 1) % lp->lps;
    for (uint32_t round = 1; round <= 6; round++) {
        if (round != params->skip || to != 2)
            weft_send(lp, to, round - 1, GIVE, NULL, 0); /* init need not keep the lookahead */
        weft_send(lp, lp->id, round - (lp->id ? 0.5 : 0.25), TAKE, NULL, 0);
    }
}

static void use_token(struct weft_lp *lp, const struct weft_event *event)
{
    const struct params *params = lp->params;
    int *stock = lp->state;
    *stock += event->type == GIVE ? 1 : -1;
    WEFT_ROW(lp, 0, lp->now, lp->id, *stock);
    if (*stock < 0)
        go_wrong(lp, params->mishap);
    if (params->later_loop && lp->id == 0 && lp->now == params->skip - 0.25)
        crash_or_loop(LOOP);
}

static void write_stock(struct weft_lp *lp)
{
    WEFT_ROW(lp, 0, lp->now, lp->id, *(int *)lp->state);
}

static void four_lps(struct weft_setup *setup)
{
    setup->lps = 4;
    setup->lookahead = 2;
}

static const struct weft_model tokens = {
    .name = "tokens",
    .params =
        (const struct weft_param[]){
            WEFT_CHOICE(struct params, mishap, "check|crash|loop|stop|greed|haste|interrupt",
                        "its kind"),
            WEFT_INTEGER(struct params, skip, 0, 0, 6, "round without a token"),
            WEFT_FLAG(struct params, later_loop, false, "an endless loop follows the mishap"),
            {0},
        },
    .params_size = sizeof(struct params),
    .tables = (const struct weft_table[]){{"stock", "time,lp,stock", "after each event"}, {0}},
    .state_size = sizeof(int),
    .setup = four_lps,
    .init = deal_tokens,
    .handle = use_token,
    .finish = write_stock,
};

Test(kernels, real_mishaps_end_every_kernel_alike)
{
    for (size_t i = 0; i < 2; i++) {
        expect_contains(check_kernel(BOTH[i], &tokens, "skip=3 mishap=crash").error,
                        "LP 2 at time 2.5, in an event of type 1 from LP 2: it used a null");
        expect_contains(
            check_kernel(BOTH[i], &tokens, "skip=3 mishap=greed --memory-limit=24M").error,
            "memory limit of 24M");
        cr_assert(check_kernel(BOTH[i], &tokens, "skip=3 mishap=stop").summary.end_time == 2.5);
    }
}

Test(kernels, a_broken_lookahead_is_an_error_on_every_kernel)
{
    const char *settings = "skip=3 mishap=haste";
    const char *error = run_everywhere(&tokens, "%s", settings).error;
    expect_contains(error, "LP 2 at time 2.5");
    expect_contains(error, "to LP 3 with a delay of 0.25, but the model declares a lookahead of 2");
    for (size_t i = 0; i < 2; i++)
        check_kernel(BOTH[i], &tokens, settings);
}

static struct result check_once(const char *kernel, const char *settings)
{
    const struct result oracle = run_model(&tokens, "%s --sync=sequential", settings);
    assert_same_result(oracle, run_model(&tokens, "%s --sync=%s --threads=4", settings, kernel),
                       settings);
    return oracle;
}

Test(kernels, endless_loops_end)
{
    for (size_t i = 0; i < 2; i++) {
        expect_contains(check_once(BOTH[i], "skip=3 mishap=loop --event-timeout=0.2").error,
                        "no return after 0.2 s");
        check_once(BOTH[i], "skip=3 mishap=stop later_loop=true --event-timeout=0");
        check_once(BOTH[i], "skip=3 mishap=check later_loop=true --event-timeout=0");
    }
}

Test(kernels, mishaps_out_of_order_are_invisible)
{
    static const char *const MISHAPS[] = {"check", "crash", "loop", "stop", "greed", "haste"};
    const struct result oracle = run_model(&tokens, "--sync=sequential");
    for (size_t i = 0; i < sizeof MISHAPS / sizeof *MISHAPS; i++) {
        mishaps = 0;
        for (int threads = 1; threads <= (i == LOOP ? 1 : 3); threads++)
            assert_same_result(oracle,
                               run_model(&tokens,
                                         "mishap=%s --sync=shared-queue --shake --threads=%d",
                                         MISHAPS[i], threads),
                               MISHAPS[i]);
        cr_assert(mishaps > 0, "%s was never reached", MISHAPS[i]);
    }
}

/* A token goes from LP to LP, with a pause after every few hops. */
enum { HOPPERS = 6, HOPS = 34, HOP_EVENTS = HOPPERS * (HOPS + 1) };
static double hop_start, hop_lookahead, hop_pause, hop_interrupt = INFINITY;
static uint64_t hop_stop, hop_events; /* for a sequential run to stop after so many */
static int hop_counted;               /* a global, changed only when alone */

static void hop_setup(struct weft_setup *setup)
{
    setup->lps = HOPPERS;
    setup->start = hop_start;
    setup->lookahead = hop_lookahead;
}

static void hop_init(struct weft_lp *lp)
{
    weft_send(lp, lp->id, 0, 0, NULL, 0);
}

static void hop(struct weft_lp *lp, const struct weft_event *event)
{
    int *hash = lp->state;
    *hash = (*hash * 31 + (int)event->sender + hop_counted) % 1000003;
    WEFT_ROW(lp, 0, lp->now, lp->id, *hash);
    if (lp->now >= hop_interrupt)
        weft_run_interrupt(running);
    if (hop_stop && ++hop_events == hop_stop)
        weft_stop(lp);
    const double delay =
        hop_lookahead + (event->type % 4 ? 0 : hop_pause * weft_uniform(lp->random));
    if (event->type < HOPS)
        weft_send(lp, weft_index(lp->random, lp->lps), delay, event->type + 1, NULL, 0);
}

static struct weft_model hopping(double start, double lookahead, double pause)
{
    hop_start = start;
    hop_lookahead = lookahead;
    hop_pause = pause;
    return (struct weft_model){.name = "hops",
                               .tables = tokens.tables,
                               .state_size = 1000, /* enough for a journal */
                               .setup = hop_setup,
                               .init = hop_init,
                               .handle = hop,
                               .finish = write_stock};
}

/* Null messages alone would need 10^15 steps for the first, and never pass the second. */
Test(kernels, a_tiny_lookahead_still_makes_headway)
{
    struct weft_model model = hopping(0, 1e-9, 1e6);
    cr_assert_eq(check_kernel(CONSERVATIVE, &model, "").summary.committed_events, HOP_EVENTS);
    model = hopping(1e18, 1, 1e3);
    cr_assert_eq(check_kernel(CONSERVATIVE, &model, "").summary.committed_events, HOP_EVENTS);
}

Test(kernels, an_interrupt_leaves_a_consistent_cut)
{
    const struct weft_model model = hopping(0, 1, 5);
    for (int i = 0; i < 8; i++) {
        hop_interrupt = 20;
        running = prepare_run(&model, text_of("--sync=%s --threads=%d%s", BOTH[i % 2], 2 + i / 2,
                                              i < 4 ? "" : " --shake"));
        const struct result cut = complete_run(running);
        cr_assert_eq(cut.status, WEFT_INTERRUPTED, "%s", cut.error);

        /* The same rows, with those of `finish`, as a run that is stopped after as many events. */
        hop_interrupt = INFINITY;
        hop_stop = cut.summary.committed_events;
        hop_events = 0;
        const struct result oracle = run_model(&model, "--sync=sequential");
        hop_stop = 0;
        cr_assert_str_eq(oracle.summary.stop_reason, "stopped");
        cr_assert(oracle.summary.end_time == cut.summary.end_time);
        cr_assert_str_eq(oracle.summary.digest, cut.summary.digest);
    }
}

Test(kernels, an_interrupt_ends_an_endless_loop)
{
    running = prepare_run(&tokens, "skip=3 mishap=interrupt --sync=conservative --threads=2");
    cr_assert_eq(complete_run(running).status, WEFT_INTERRUPTED);
}

static void count_alone(struct weft_lp *lp, const struct weft_event *event)
{
    hop(lp, event);
    if (event->type % 8 == 7) {
        struct worker *worker = call_begin(lp);
        call_be_alone(worker, "counting");
        hop_counted++;
        *(uint64_t *)call_send(worker, lp->id, lp->now, INT16_MIN, TYPE_CONTROL, 8) = 0;
        call_end(worker);
    }
}

static void reset_count(struct weft_setup *setup)
{
    hop_setup(setup);
    hop_counted = 0;
}

Test(kernels, an_event_that_is_alone_may_change_what_all_read)
{
    struct weft_model model = hopping(0, 1, 5);
    model.setup = reset_count;
    model.handle = count_alone;
    cr_assert(check_kernel(SHARED, &model, "").summary.rollbacks > 0);
    cr_assert_eq(run_everywhere(&model, " ").summary.committed_events, HOP_EVENTS);
    cr_assert_eq(hop_counted, HOPPERS * (HOPS / 8));
    expect_contains(run_model(&model, "--sync=conservative --threads=2").error,
                    "counting acts on every LP at once");
}

static void hoard(struct weft_lp *lp, const struct weft_event *event)
{
    weft_malloc(lp, 10000);
    weft_send(lp, weft_index(lp->random, lp->lps), 1, event->type, NULL, 0);
}

Test(kernels, the_memory_limit_ends_growth_and_changes_no_result)
{
    struct weft_model model = hopping(0, 1, 0);
    model.handle = hoard;
    const char *settings = "lps=16 state_bytes=1000000 remote=1 --until=20 --memory-limit=22M";
    const struct result oracle = run_model(&phold_model, "%s --sync=sequential", settings);
    cr_assert_eq(oracle.status, WEFT_OK, "%s", oracle.error);
    for (size_t i = 0; i < 2; i++) {
        const struct result result =
            run_model(&model, "--sync=%s --threads=2 --memory-limit=8M", BOTH[i]);
        expect_contains(result.error, "memory limit of 8M");
        cr_assert(result.summary.committed_events > 100);
        assert_same_result(
            oracle, run_model(&phold_model, "%s --sync=%s --threads=3 --shake", settings, BOTH[i]),
            BOTH[i]);
    }
}

static char long_text[1000];

/* LP 0 could write all its rows before LP 5 has got far. */
static void write_at_own_pace(struct weft_lp *lp, const struct weft_event *event)
{
    for (volatile int i = 0; i < (lp->id == 5 ? 20000 / SLOWDOWN : 0);)
        i++;
    WEFT_ROW(lp, 0, lp->now, lp->id, lp->id ? "" : long_text);
    if (lp->id == 0 || lp->id == 5)
        weft_send(lp, lp->id, 1, event->type, NULL, 0);
}

Test(kernels, rows_do_not_pile_up_within_a_long_lookahead)
{
    struct weft_model model = hopping(0, INFINITY, 0);
    model.handle = write_at_own_pace;
    memset(long_text, 'x', sizeof long_text - 1);
    const char *settings = "--until=4000 --memory-limit=2M --threads=2";
    const struct result result = run_model(&model, "%s --sync=conservative", settings);
    cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
    cr_assert_eq(result.summary.processed_events, result.summary.committed_events);
    assert_same_result(run_model(&model, "%s --sync=sequential", settings), result, settings);
}

static void expect_no_start(const struct weft_model *model, const char *settings, const char *cause)
{
    expect_run_error(model, text_of("%s --out=refused", settings), WEFT_BAD_INPUT, cause);
    cr_assert(!file_exists("refused"));
}

Test(kernels, what_cannot_be_done_is_refused)
{
    expect_no_start(&phold_model, "lookahead=0 --sync=conservative", "declares no lookahead");
    expect_no_start(&phold_model, "ties=true --sync=conservative", "declares no lookahead");
    struct weft_model sharer = tokens;
    sharer.shares = true;
    for (size_t i = 0; i < 2; i++) {
        expect_no_start(&sharer, text_of("--sync=%s", BOTH[i]), "share memory");
        expect_no_start(&tokens, text_of("--sync=%s --balance=kmedoids", BOTH[i]), "--balance");
    }
}

static struct weft_topology *ring;

static void make_ring(struct weft_setup *setup)
{
    hop_setup(setup);
    struct weft_edge edges[HOPPERS];
    for (uint32_t i = 0; i < HOPPERS; i++)
        edges[i] = (struct weft_edge){.from = i, .to = (i + 1) % HOPPERS, .cost = 1 + i};
    ring = weft_topology_of_edges(setup, HOPPERS, edges, HOPPERS);
}

static void search_and_stop(struct weft_lp *lp, const struct weft_event *event)
{
    WEFT_ROW(lp, 0, lp->now, lp->id, weft_topology_path_cost(lp, ring, lp->id, 0));
    hop(lp, event);
    if (event->type == 9)
        weft_stop(lp);
}

Test(kernels, searches_survive_starting_again)
{
    struct weft_model model = hopping(0, 5, 5);
    model.setup = make_ring;
    model.handle = search_and_stop;
    const struct weft_summary summary = check_kernel(CONSERVATIVE, &model, "").summary;
    cr_assert(summary.processed_events > summary.committed_events);
}
