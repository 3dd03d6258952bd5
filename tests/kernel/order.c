/* The order of events, and how a run ends. */
#include <math.h>
#include <sched.h>
#include <stdatomic.h>
#include <string.h>

#include <criterion/criterion.h>

#include "tests/support/simulation.h"

TestSuite(order, .init = enter_scratch);

struct params {
    uint32_t lps, count;
    int32_t priority;
};

static void setup(struct weft_setup *setup)
{
    setup->lps = ((const struct params *)setup->params)->lps;
}

static const struct weft_param PARAMS[] = {
    WEFT_INTEGER(struct params, lps, 2, 1, 1000, "LPs"),
    WEFT_INTEGER(struct params, count, 0, 0, 1e9, "events"),
    WEFT_INTEGER(struct params, priority, 0, -9, 9, "of LP 1"),
    {0},
};
static const struct weft_table TABLES[] = {{"log", "time,lp,value", "what happened"}, {0}};

#define MODEL(...)                                                    \
    (&(const struct weft_model){.name = "test",                       \
                                .params = PARAMS,                     \
                                .params_size = sizeof(struct params), \
                                .tables = TABLES,                     \
                                .state_size = sizeof(uint64_t),       \
                                .setup = setup,                       \
                                __VA_ARGS__})

static void log_state(struct weft_lp *lp)
{
    WEFT_ROW(lp, 0, lp->now, lp->id, *(uint64_t *)lp->state);
}

static void send_to_first(struct weft_lp *lp)
{
    const struct params *params = lp->params;
    weft_send_at(lp, 0, 1, lp->id == 1 ? params->priority : 0, 0, NULL, 0);
}

static void fold_sender(struct weft_lp *lp, const struct weft_event *event)
{
    *(uint64_t *)lp->state = *(uint64_t *)lp->state * 10 + event->sender + 1;
}

Test(order, simultaneous_events_have_one_order)
{
    for (int seed = 1; seed <= 5; seed++) {
        const struct result result =
            run_everywhere(MODEL(.init = send_to_first, .handle = fold_sender, .finish = log_state),
                           "lps=8 --seed=%d", seed);
        cr_assert_eq(result.summary.committed_events, 8);
    }
}

static atomic_uint wins_of_first;

static void count_win(struct weft_lp *lp)
{
    wins_of_first += *(uint64_t *)lp->state == 12;
}

Test(order, ties_favour_nobody)
{
    const struct weft_model *model =
        MODEL(.init = send_to_first, .handle = fold_sender, .finish = count_win);
    const int seeds = SLOWDOWN == 1 ? 10000 : 400;
    for (int seed = 1; seed <= seeds; seed++)
        run_model(model, "--seed=%d --sync=sequential", seed);
    cr_assert(fabs(wins_of_first - seeds / 2.0) <= 2 * sqrt(seeds), "%u wins", wins_of_first);

    for (int priority = -1; priority <= 1; priority += 2) {
        wins_of_first = 0;
        for (int seed = 1; seed <= 100; seed++)
            run_model(model, "priority=%d --seed=%d --threads=2", priority, seed);
        cr_assert_eq(wins_of_first, priority < 0 ? 100 : 0);
    }
}

static void send_numbers(struct weft_lp *lp)
{
    for (uint64_t i = 0; lp->id == 1 && i < 5000; i++)
        weft_send(lp, 0, 1, 0, &i, sizeof i);
}

static void expect_next_number(struct weft_lp *lp, const struct weft_event *event)
{
    WEFT_CHECK(lp, *(const uint64_t *)event->data == (*(uint64_t *)lp->state)++, "out of order");
}

Test(order, one_senders_events_stay_in_order)
{
    const struct result result =
        run_everywhere(MODEL(.init = send_numbers, .handle = expect_next_number), " ");
    cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
    cr_assert_eq(result.summary.committed_events, 5000);
}

static void start_chain(struct weft_lp *lp)
{
    const uint64_t link = 0;
    if (lp->id == 0)
        weft_send(lp, 0, 1, 0, &link, sizeof link);
}

/* A child outranks its parent here, and still follows it. */
static void pass_chain(struct weft_lp *lp, const struct weft_event *event)
{
    const struct params *params = lp->params;
    const uint64_t next = *(const uint64_t *)event->data + 1;
    WEFT_CHECK(lp, (next - 1) / lp->lps == (*(uint64_t *)lp->state)++, "a child came first");
    if (next != params->count)
        weft_send_at(lp, (lp->id + 1) % lp->lps, lp->now, (int32_t)(next % 100), 0, &next,
                     sizeof next);
}

Test(order, a_long_zero_delay_chain_finishes)
{
    const uint32_t links = 100000 / SLOWDOWN;
    const struct result result = run_everywhere(
        MODEL(.init = start_chain, .handle = pass_chain, .finish = log_state), "count=%u", links);
    cr_assert_str_eq(result.summary.stop_reason, "drained", "%s", result.error);
    cr_assert_eq(result.summary.committed_events, links);
    cr_assert(result.summary.end_time == 1);
}

Test(order, an_endless_chain_is_an_error)
{
    const struct weft_model *model = MODEL(.init = start_chain, .handle = pass_chain);
    const struct result oracle = run_model(model, "--sync=sequential");
    cr_assert_eq(oracle.status, WEFT_MODEL_FAILED);
    expect_contains(oracle.error, "LP 0 at time 1");
    expect_contains(oracle.error, "zero-delay");
    const char *settings = SLOWDOWN == 1 ? "--threads=2" : "--threads=1";
    assert_same_result(
        oracle, run_model(model, "%s --sync=optimistic --memory-limit=32M", settings), settings);
}

static void schedule_five(struct weft_lp *lp)
{
    for (uint32_t time = 1; time <= 5; time++)
        if (time % lp->lps == lp->id)
            weft_send(lp, lp->id, time, 0, NULL, 0);
    weft_send(lp, lp->id, INFINITY, 0, NULL, 0);
}

Test(order, a_run_ends_at_until_or_drained)
{
    const struct weft_model *model = MODEL(.init = schedule_five, .handle = fold_sender);
    static const struct {
        double until, end;
        const char *reason;
        uint64_t events;
    } CASES[] = {
        {3.5, 3.5, "until", 3}, {10, 5, "drained", 5},       {3, 3, "until", 2},
        {0, 0, "until", 0},     {INFINITY, 5, "drained", 5},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        const struct result result = run_everywhere(model, "lps=3 --until=%g", CASES[i].until);
        cr_assert_str_eq(result.summary.stop_reason, CASES[i].reason);
        cr_assert_eq(result.summary.committed_events, CASES[i].events);
        cr_assert(result.summary.end_time == CASES[i].end);
    }
}

static void wander(struct weft_lp *lp)
{
    weft_send(lp, weft_index(lp->random, lp->lps), weft_exponential(lp->random, 1), 0, NULL, 0);
}

static void stop_at_count(struct weft_lp *lp, const struct weft_event *event)
{
    (void)event;
    const struct params *params = lp->params;
    if (++*(uint64_t *)lp->state == params->count && lp->id == 0) {
        weft_stop(lp);
        log_state(lp); /* the event goes on to its end */
    }
    wander(lp);
}

Test(order, a_stop_ends_everything_at_one_event)
{
    const struct result result = run_everywhere(
        MODEL(.init = wander, .handle = stop_at_count, .finish = log_state), "lps=16 count=1000");
    cr_assert_str_eq(result.summary.stop_reason, "stopped");
    cr_assert(result.summary.rollbacks > 0);
    const char *log = read_file("oracle/log.csv");
    const char *first = strstr(log, ",0,1000\n");
    cr_assert(first && strstr(first + 1, ",0,1000\n"), "%s", log);
}

static cpu_set_t allowed;

static void check_cpu(struct weft_lp *lp, const struct weft_event *event)
{
    (void)event;
    WEFT_CHECK(lp, CPU_ISSET((size_t)sched_getcpu(), &allowed), "ran outside the mask");
    wander(lp);
}

Test(order, many_threads_share_one_cpu)
{
    cr_assert_eq(sched_getaffinity(0, sizeof allowed, &allowed), 0);
    for (size_t cpu = 0; CPU_COUNT(&allowed) > 1; cpu++)
        CPU_CLR(cpu, &allowed);
    cr_assert_eq(sched_setaffinity(0, sizeof allowed, &allowed), 0);

    const struct weft_model *model = MODEL(.init = wander, .handle = check_cpu);
    for (int lps = 2; lps <= 8; lps += 6) {
        const struct result result = run_model(model, "lps=%d --until=2000 --threads=8", lps);
        cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
        cr_assert_str_eq(result.summary.kernel, "optimistic");
        assert_same_result(run_model(model, "lps=%d --until=2000", lps), result, "one CPU");
    }
}

enum { LARGE = 3 << 20 };

static void send_large(struct weft_lp *lp)
{
    unsigned char *bytes = weft_malloc(lp, LARGE + 1);
    memset(bytes, (int)lp->id + 1, LARGE + 1);
    weft_send(lp, (lp->id + 1) % lp->lps, 1, WEFT_MAX_TYPE, bytes, LARGE + 1);
    weft_free(lp, bytes);
}

static void pass_large(struct weft_lp *lp, const struct weft_event *event)
{
    const unsigned char *bytes = event->data;
    WEFT_CHECK(lp, event->size == LARGE + 1 && event->type == WEFT_MAX_TYPE, "wrong header");
    WEFT_CHECK(lp, bytes[0] && bytes[0] == bytes[LARGE], "wrong payload");
    *(uint64_t *)lp->state = *(uint64_t *)lp->state * 10 + bytes[LARGE];
    weft_send(lp, (lp->id + 1) % lp->lps, 1, event->type, bytes, event->size);
}

Test(order, a_payload_may_be_megabytes)
{
    run_everywhere(MODEL(.init = send_large, .handle = pass_large, .finish = log_state),
                   "lps=3 --until=4");
    cr_assert_str_eq(read_file("oracle/log.csv"), "time,lp,value\n4,0,321\n4,1,132\n4,2,213\n");
}
