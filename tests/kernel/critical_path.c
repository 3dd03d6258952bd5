/* --critical-path, on models whose dependencies are known. Only counts are exact. */
#include <time.h>

#include <criterion/criterion.h>
#include <weft/sharing.h>

#include "engine/forecast/stopwatch.h"
#include "engine/forecast/timeline.h"
#include "engine/kernel/calls.h"
#include "engine/run/run.h"
#include "models/bundled.h"
#include "tests/kernel/random_model.h"
#include "tests/support/arena.h"
#include "tests/support/command.h"
#include "tests/support/simulation.h"

TestSuite(critical_path, .init = enter_scratch);

enum { LPS = 16, ROUNDS = 10 };

static void setup(struct weft_setup *setup)
{
    setup->lps = LPS;
}

#define MODEL(...)               \
    (&(const struct weft_model){ \
        .name = "test", .state_size = sizeof(void *), .setup = setup, __VA_ARGS__})

static void assert_consistent(const struct forecast *forecast)
{
    const double slack = 1 + 1e-6;
    cr_assert(forecast->is_made);
    cr_assert(forecast->seconds.path <= forecast->seconds.work * slack);
    cr_assert(forecast->seconds.busiest + forecast->serial_seconds <=
              forecast->seconds.path * slack);
    for (uint32_t size = 0; size < FORECAST_SIZES; size++) {
        cr_assert(forecast->least[size] <= forecast->simulated[size] * slack);
        cr_assert(forecast->seconds.work / forecast_workers(size) <= forecast->least[size] * slack);
        cr_assert(forecast->seconds.path <= forecast->least[size] * slack);
    }
}

/* It also checks that the survey changes no result. */
static struct forecast survey(const struct weft_model *model, const char *settings)
{
    struct weft_run *run = prepare_run(model, text_of("%s --critical-path", settings));
    cr_assert_eq(weft_run_execute(run), WEFT_OK, "%s", weft_run_error(run));
    const struct forecast forecast = run->forecast;
    assert_same_result(run_model(model, "%s --sync=sequential", settings),
                       (struct result){WEFT_OK, run->summary, ""}, settings);
    weft_run_free(run);
    assert_consistent(&forecast);
    return forecast;
}

static void assert_counts(const struct weft_model *model, const char *settings, double work,
                          double path, double busiest)
{
    const struct extent count = survey(model, settings).count;
    cr_assert(count.work == work && count.path == path && count.busiest == busiest,
              "%g events, a path of %g and at most %g on an LP", count.work, count.path,
              count.busiest);
}

static void start_one(struct weft_lp *lp)
{
    if (lp->id == 0)
        weft_send(lp, 0, 1, 0, NULL, 0);
}

static void start_all(struct weft_lp *lp)
{
    weft_send(lp, lp->id, 1, 0, NULL, 0);
}

static void pass_on(struct weft_lp *lp, const struct weft_event *event)
{
    (void)event;
    if (lp->now < LPS * ROUNDS)
        weft_send(lp, (lp->id + 1) % LPS, 1, 0, NULL, 0);
}

Test(critical_path, a_chain_has_no_parallelism)
{
    assert_counts(MODEL(.init = start_one, .handle = pass_on), "", LPS * ROUNDS, LPS * ROUNDS,
                  ROUNDS);
}

static void repeat(struct weft_lp *lp, const struct weft_event *event)
{
    (void)event;
    if (lp->now < ROUNDS)
        weft_send(lp, lp->id, 1, 0, NULL, 0);
}

Test(critical_path, independent_lps_have_as_much_as_their_number)
{
    assert_counts(MODEL(.init = start_all, .handle = repeat), "", LPS * ROUNDS, ROUNDS, ROUNDS);
}

static void tell_hub(struct weft_lp *lp, const struct weft_event *event)
{
    if (event->type == 0) {
        weft_send(lp, 0, ROUNDS, 1, NULL, 0);
        repeat(lp, event);
    }
}

Test(critical_path, a_hub_is_the_path)
{
    const double hub = ROUNDS + LPS * ROUNDS;
    assert_counts(MODEL(.init = start_all, .handle = tell_hub), "", 2 * LPS * ROUNDS, hub, hub);
}

/* LP 0 forks. LP n takes n events, and LP 0 joins when it has heard from the last. */
static void fork_and_join(struct weft_lp *lp, const struct weft_event *event)
{
    if (lp->id != 0 && lp->now <= lp->id)
        weft_send(lp, lp->id, 1, 0, NULL, 0);
    else if (lp->id != 0)
        weft_send(lp, 0, 1, 1, NULL, 0);
    for (uint32_t to = 1; lp->id == 0 && event->type == 0 && to < LPS; to++)
        weft_send(lp, to, 1, 0, NULL, 0);
}

Test(critical_path, a_join_waits_for_the_longest_branch)
{
    assert_counts(MODEL(.init = start_one, .handle = fork_and_join), "",
                  1 + LPS * (LPS - 1) / 2.0 + (LPS - 1), 1 + (LPS - 1) + 1, LPS);
}

static void start_in_turn(struct weft_lp *lp)
{
    weft_send(lp, lp->id, lp->id + 0.5, 0, NULL, 0);
}

static void ignore(struct weft_lp *lp, const struct weft_event *event)
{
    (void)lp, (void)event;
}

static double one(struct weft_lp *lp)
{
    (void)lp;
    return 1;
}

Test(critical_path, workers_meet_at_samples)
{
    static const struct weft_measure MEASURES[] = {
        {.name = "lps", .value = one, .combine = WEFT_SUM}, {0}};
    const struct weft_model *model =
        MODEL(.init = start_in_turn, .handle = ignore, .measures = MEASURES);
    assert_counts(model, "--measure=none", LPS, 1, 1);
    assert_counts(model, "--measure=all --every=4", LPS, LPS / 4.0, 1);
}

static void lend_to_all(struct weft_lp *lp)
{
    uint64_t *counter = lp->id == 0 ? weft_malloc(lp, sizeof *counter) : NULL;
    if (counter)
        *counter = 0;
    for (uint32_t to = 1; counter && to < LPS; to++) {
        uint64_t *theirs = weft_share(lp, counter, sizeof *counter, to);
        for (uint32_t round = 0; round < 2; round++)
            weft_send(lp, to, 1 + round, 0, &theirs, sizeof theirs);
    }
}

static void visit_by_call(struct weft_lp *lp, const struct weft_event *event)
{
    ++*(uint64_t *)weft_access(lp, *(uint64_t *const *)event->data, sizeof(uint64_t));
}

static void visit_by_pointer(struct weft_lp *lp, const struct weft_event *event)
{
    (void)lp;
    ++**(uint64_t *const *)event->data;
}

Test(critical_path, visits_to_one_host_take_turns)
{
    const double events = 2 * (LPS - 1);
    assert_counts(MODEL(.shares = true, .init = lend_to_all, .handle = ignore), "", events, 2, 2);
    assert_counts(MODEL(.shares = true, .init = lend_to_all, .handle = visit_by_call), "", events,
                  events, 2);
    assert_counts(MODEL(.shares = true, .init = lend_to_all, .handle = visit_by_pointer), "",
                  events, events, 2);
}

static void be_alone_once(struct weft_lp *lp, const struct weft_event *event)
{
    (void)event;
    if (lp->id == LPS / 2) {
        struct worker *worker = call_begin(lp);
        call_be_alone(worker, "this");
        call_end(worker);
    }
}

Test(critical_path, an_event_that_runs_alone_divides_the_run)
{
    assert_counts(MODEL(.init = start_in_turn, .handle = be_alone_once), "", LPS, 3, 1);
}

Test(critical_path, tables_stay_the_same)
{
    survey(&random_model, random_settings(1, 6000));
    survey(&synthetic_model, "access=trap agents=200 --until=3");
    const struct extent phold = survey(&phold_model, "lps=256 population=8 --until=10").count;
    cr_assert(phold.work > 20 * phold.path && phold.work < 256 * phold.path);
}

Test(critical_path, a_stepped_model_is_as_parallel_as_its_asks)
{
    const struct extent few = survey(&flockers_model, "birds=10 --until=2").count;
    const struct extent many = survey(&flockers_model, "birds=8000 --until=2").count;
    cr_assert(few.work == 2 * 10 && few.path == few.work, "%g, %g", few.work, few.path);
    cr_assert(many.work == 2 * 8000 && many.path < many.work / 4, "%g, %g", many.work, many.path);
}

static void assert_near(double actual, double expected)
{
    cr_assert(fabs(actual - expected) < 1e-9, "%.9f, not %.9f", actual, expected);
}

/* Four LPs. The first two have an event of 1 s each, and the second's goes on to the last. */
Test(critical_path, the_simulation_binds_blocks_and_delays_mail, .init = open_arena,
     .fini = close_arena)
{
    static const struct deed DEEDS[] = {
        {.lp = 0, .serial = 9, .seconds = 1},
        {.lp = 1, .serial = 8, .sent = 1, .seconds = 1},
        {.lp = 3, .sender = 1, .seconds = 1},
    };
    struct forecast forecast = {0};
    struct timeline *timeline = timeline_new(&arena, 4, 0, &forecast);
    for (size_t i = 0; i < sizeof DEEDS / sizeof *DEEDS; i++)
        cr_assert(timeline_add_event(timeline, &DEEDS[i], NULL));
    timeline_meet(timeline);
    assert_near(forecast.least[0], 2);
    assert_near(forecast.simulated[0], 3 + (1 + 2) * FORECAST_LATENCY);
    assert_near(forecast.simulated[1], 2 + (1 + 4) * FORECAST_LATENCY);

    for (int unit = 0; unit < 3; unit++)
        timeline_add_unit(timeline, 1, 1);
    timeline_meet(timeline);
    timeline_add_even(timeline, 8, 4);
    timeline_add_serial(timeline, 1, 0);
    assert_near(forecast.seconds.work, 3 + 3 + 8 + 1);
    assert_near(forecast.seconds.path, 2 + 1 + 2 + 1);
    assert_near(forecast.least[0], 2 + 1.5 + 4 + 1);
    assert_near(forecast.simulated[0], 3 + 2 + 4 + 1 + 7 * FORECAST_LATENCY);
}

Test(critical_path, marks_are_found_whatever_was_taken_before, .init = open_arena,
     .fini = close_arena)
{
    enum { COUNT = 5000, STEP = 1237 };
    struct marks marks = {0};
    struct mark mark;
    for (uint32_t i = 0; i < COUNT; i++)
        cr_assert(marks_put(&marks, &arena, i % 7, i / 7, &(struct mark){.place = i}));
    for (uint32_t taken = 0, i = 0; taken < COUNT; taken++, i = (i + STEP) % COUNT) {
        cr_assert(marks_take(&marks, i % 7, i / 7, &mark) && mark.place == i);
        cr_assert_not(marks_take(&marks, i % 7, i / 7, &mark));
    }
}

static double processor_seconds(void)
{
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return (double)used.tv_sec + (double)used.tv_nsec * 1e-9;
}

Test(critical_path, time_off_the_core_is_no_work)
{
    struct stopwatch watch;
    const double began = processor_seconds();
    stopwatch_start(&watch);
    nanosleep(&(struct timespec){.tv_nsec = 50000000}, NULL);
    const double lap = stopwatch_lap(&watch);
    cr_assert(lap < processor_seconds() - began + 0.025);
}

Test(critical_path, the_command_shows_and_records_it)
{
    const struct finished finished =
        WEFT("run", "phold", "--until=2", "--critical-path", "--out=o");
    assert_status(finished, 0);
    expect_contains(finished.out, "Predicted speed-up");
    expect_contains(read_file("o/run.json"), "\"speedups\":");
    expect_contains(read_file("o/report.html"), "\"speedups\":");
    assert_status(WEFT("run", "--config=o/run.json", "--out=again"), 0);
    cr_assert_null(strstr(read_file("again/run.json"), "critical_path"));
}

Test(critical_path, what_is_not_one_sequential_run_is_refused)
{
    static const char *const CASES[][2] = {{"run", "--sync=optimistic"},
                                           {"run", "--shake"},
                                           {"verify", "--quiet"},
                                           {"sweep", "--replications=2"}};
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        const struct finished finished = WEFT(CASES[i][0], "phold", CASES[i][1], "--critical-path");
        assert_status(finished, 2);
        expect_contains(finished.err, "--critical-path");
    }
    cr_assert_not(file_exists("runs"));
}
