/* What goes wrong on one rank, and what ranks refuse. */
#include <stdlib.h>

#include <criterion/criterion.h>

#include <weft/agents.h>

#include "models/bundled.h"
#include "tests/bridge/threads.h"

TestSuite(bridge_faults, .init = enter_scratch, .timeout = 120);

enum site { NOWHERE, INIT, EVENT, MEASURE, COUNT, REPORT, FINISH };
enum deed { FAIL, CRASH, STOP, HOARD, INTERRUPT };

struct params {
    enum site site;
    enum deed deed;
    uint32_t from, stuck;
    const char *file;
};

static struct weft_run *last_run;

static void pass(struct weft_lp *lp, enum site site)
{
    const struct params *params = lp->params;
    WEFT_ROW(lp, 0, lp->now, lp->id, (int)site);
    if (site != params->site || (site != INIT && lp->now < 2) ||
        (site != REPORT && lp->id < params->from))
        return;
    for (const volatile bool is_stuck = lp->id >= params->stuck; is_stuck;)
        ;
    if (params->deed == STOP)
        weft_stop(lp);
    else if (params->deed == HOARD)
        weft_malloc(lp, 64 << 20);
    else if (params->deed == INTERRUPT)
        weft_run_interrupt(last_run);
    else if (params->deed == CRASH)
        abort();
    else
        weft_fail(lp, "it was told to");
}

static void init(struct weft_lp *lp)
{
    pass(lp, INIT);
    weft_send(lp, lp->id, 0.3, 0, NULL, 0);
}

static void handle(struct weft_lp *lp, const struct weft_event *event)
{
    pass(lp, EVENT);
    weft_send(lp, weft_index(lp->random, lp->lps), weft_uniform(lp->random), event->type, NULL, 0);
}

static double measure(struct weft_lp *lp)
{
    const struct params *params = lp->params;
    WEFT_CHECK(lp, params->site != MEASURE || lp->now < 2 || lp->id < params->from, "no value");
    return lp->id;
}

static void count(struct weft_lp *lp)
{
    pass(lp, COUNT);
    weft_tally(lp, lp->id % 2, lp->id);
}

static void report(struct weft_lp *lp, const double *totals)
{
    WEFT_CHECK(lp, totals[0] == 20 && totals[1] == 16, "the totals are wrong");
    pass(lp, REPORT);
}

static void finish(struct weft_lp *lp)
{
    pass(lp, FINISH);
}

static void setup(struct weft_setup *setup)
{
    setup->lps = 9;
    setup->duration = 4;
    setup->every = 1;
    weft_setup_census(setup, &(struct weft_census){1, 2, count, report});
}

static const struct weft_model faulty = {
    .name = "faulty",
    .params =
        (const struct weft_param[]){
            WEFT_CHOICE(struct params, site, "nowhere|init|event|measure|count|report|finish", "-"),
            WEFT_CHOICE(struct params, deed, "fail|crash|stop|hoard|interrupt",
                        "what is done there"),
            WEFT_INTEGER(struct params, from, 4, 0, 9, "the first LP that does it"),
            WEFT_INTEGER(struct params, stuck, 9, 0, 9, "the first that loops forever instead"),
            WEFT_FILE(struct params, file, "is not read"),
            {0},
        },
    .params_size = sizeof(struct params),
    .tables = (const struct weft_table[]){{"calls", "time,lp,site", "every callback"}, {0}},
    .measures = (const struct weft_measure[]){{"ids", measure, WEFT_SUM, "of LPs", false}, {0}},
    .setup = setup,
    .init = init,
    .handle = handle,
    .finish = finish,
};

Test(bridge_faults, an_error_in_any_callback_is_the_sequential_one)
{
    static const char *const SITES[] = {"init", "event", "measure", "count", "report", "finish"};
    for (size_t i = 0; i < sizeof SITES / sizeof *SITES; i++) {
        const char *settings = text_of("site=%s deed=%s", SITES[i], i % 2 ? "crash" : "fail");
        cr_assert_eq(run_on_all_ranks(&faulty, settings).status, WEFT_MODEL_FAILED, "%s", settings);
    }
}

Test(bridge_faults, a_stop_on_any_rank_stops_all)
{
    static const char *const SITES[] = {"init", "event", "count", "report"};
    for (size_t i = 0; i < sizeof SITES / sizeof *SITES; i++) {
        const char *settings = text_of("site=%s deed=stop from=8", SITES[i]);
        cr_assert_str_eq(run_on_all_ranks(&faulty, settings).summary.stop_reason, "stopped");
    }
}

Test(bridge_faults, an_endless_loop_after_the_error_does_not_hold_the_job)
{
    const char *settings = "site=init from=1 stuck=7 --threads=1";
    assert_same_result(run_model(&faulty, "%s", settings), run_on_ranks(&faulty, 3, settings),
                       settings);
}

Test(bridge_faults, an_endless_event_times_out)
{
    const char *settings = "site=event from=8 stuck=8 --threads=1 --event-timeout=0.1";
    const struct result result = run_on_ranks(&faulty, 2, settings);
    assert_same_result(run_model(&faulty, "%s", settings), result, settings);
    expect_contains(result.error, "no return after");
}

Test(bridge_faults, a_rank_at_its_memory_limit_ends_the_run_with_what_has_committed)
{
    const char *settings = "site=event deed=hoard from=8 --threads=2 --memory-limit=32M";
    const struct result result = run_on_ranks(&faulty, 3, settings);
    assert_same_result(run_model(&faulty, "%s --threads=1", settings), result, settings);
    cr_assert_eq(result.status, WEFT_NO_RESOURCES);
}

static struct result run_unlike(const struct weft_model *model, const char *first, const char *last)
{
    last_run = prepare_run(model, last);
    return complete_on_ranks(
        (struct weft_run *[]){prepare_run(model, first), prepare_run(model, first), last_run}, 3);
}

Test(bridge_faults, an_interrupt_of_one_rank_ends_all)
{
    const char *settings = "site=event deed=interrupt --until=inf --threads=2";
    const struct result result = run_unlike(&faulty, settings, settings);
    cr_assert_eq(result.status, WEFT_INTERRUPTED);
    cr_assert_str_eq(result.summary.stop_reason, "interrupted");
}

static void start_first(struct weft_lp *lp)
{
    if (lp->id == 0)
        weft_send(lp, 0, 1, 0, NULL, 0);
}

static void interrupt_and_repeat(struct weft_lp *lp, const struct weft_event *event)
{
    (void)event;
    weft_run_interrupt(last_run);
    weft_send(lp, 0, 1, 0, NULL, 0);
}

Test(bridge_faults, a_rank_that_has_all_the_events_hears_of_an_interrupt)
{
    const struct weft_model model = {
        .name = "alone", .init = start_first, .handle = interrupt_and_repeat};
    const char *settings = "--until=inf --sync=sequential";
    cr_assert_eq(run_unlike(&model, settings, settings).status, WEFT_INTERRUPTED);
}

Test(bridge_faults, a_rank_that_cannot_start_ends_all)
{
    const struct result result = run_unlike(&phold_model, "lps=300000 --threads=1",
                                            "lps=300000 --threads=1 --memory-limit=2M");
    cr_assert_eq(result.status, WEFT_NO_RESOURCES);
    expect_contains(result.error, "on rank 2, 300000 LPs of ");
    expect_contains(result.error, "memory limit of 2M");
}

Test(bridge_faults, each_rank_holds_only_its_own_lps)
{
    const char *settings = "lps=60 state_bytes=1000000 --until=0 --threads=1 --memory-limit=32M";
    cr_assert_eq(run_model(&phold_model, "%s", settings).status, WEFT_NO_RESOURCES);
    cr_assert_eq(run_on_ranks(&phold_model, 3, settings).status, WEFT_OK);
}

Test(bridge_faults, ranks_may_differ_in_what_only_tunes_speed)
{
    assert_same_result(run_model(&faulty, "--threads=1"),
                       run_unlike(&faulty, "--threads=1", "--threads=3 --shake --pin=compact"), "");
}

static void expect_no_start(struct result result, const char *cause)
{
    cr_expect_eq(result.status, WEFT_BAD_INPUT, "%s", cause);
    expect_contains(result.error, cause);
    cr_expect(!file_exists("out"));
}

Test(bridge_faults, ranks_that_would_simulate_different_things_are_refused)
{
    write_file("a", "one");
    write_file("b", "two");
    write_file("c", "one");
    expect_no_start(run_unlike(&faulty, "--out=out", "from=3"),
                    "on rank 2, the model or its param");
    expect_no_start(run_unlike(&faulty, "--out=out", "--seed=2"), "on rank 2, the options differ");
    expect_no_start(run_unlike(&faulty, "--out=out file=a", "file=b"), "the input files differ");
    expect_no_start(run_unlike(&faulty, "--out=out", "--until=-1"), "on rank 2, --until");
    cr_expect_eq(run_unlike(&faulty, "file=a", "file=c").status, WEFT_OK);
}

Test(bridge_faults, what_does_not_cross_ranks_is_refused)
{
    expect_no_start(run_on_ranks(&phold_model, 2, "--sync=conservative --out=out"),
                    "does not cross ranks");
    expect_no_start(run_on_ranks(&heatbugs_model, 2, "--out=out"), "is a stepped model");
    expect_no_start(run_on_ranks(&faulty, 2, "file=/dev/null --out=out"), "every rank has to read");
}

static void setup_two(struct weft_setup *setup)
{
    setup->lps = 2;
}

static void setup_pair(struct weft_setup *setup)
{
    setup->lps = 2;
    weft_setup_group(setup, 1, 0);
}

static void setup_too_early(struct weft_setup *setup)
{
    weft_setup_group(setup, 0, 1);
}

static void offer(struct weft_lp *lp)
{
    weft_share(lp, weft_malloc(lp, 8), 8, 1);
}

Test(bridge_faults, sharing_needs_a_group)
{
    struct weft_model model = {
        .name = "pair", .shares = true, .setup = setup_two, .init = offer, .handle = handle};
    const struct result apart = run_on_ranks(&model, 2, "");
    cr_expect_eq(apart.status, WEFT_MODEL_FAILED);
    expect_contains(apart.error, "LP 0 cannot share memory with LP 1, which is on another rank");
    model.setup = setup_pair;
    cr_expect_eq(run_unlike(&model, "--out=out", "").status, WEFT_OK);
    expect_contains(read_file("out/run.json"), "rank 1 has no LPs");
    model.setup = setup_too_early;
    expect_contains(run_on_ranks(&model, 2, "").error, "not below `lps`");
}

static void lend(struct weft_lp *here, struct weft_agent *agent, uint32_t number)
{
    (void)number;
    weft_agent_share(agent, 1 - here->id);
}

static void setup_lenders(struct weft_setup *setup)
{
    struct weft_topology *ring =
        weft_topology_new(setup, &(struct weft_shape){.kind = WEFT_RING, .regions = 2});
    weft_setup_regions(
        setup, &(struct weft_regions){.topology = ring, .agents = 2, .capacity = 1, .start = lend});
}

Test(bridge_faults, so_does_sharing_an_agent)
{
    const struct weft_model model = {.name = "lenders", .shares = true, .setup = setup_lenders};
    expect_contains(run_on_ranks(&model, 2, "").error, "LP 0 cannot share memory with LP 1");
}
