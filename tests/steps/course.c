/* The course of a stepped run: ticks, events, samples, and every way to end. */
#include <stdlib.h>

#include "tests/steps/stage.h"

TestSuite(steps_course, .init = enter_scratch);

enum { CROWD = 600 };

static void wander(struct weft_lp *world, void *self)
{
    weft_turn(self, weft_normal(world->random, 0, 30));
    weft_forward(self, 1);
}

static void make_crowd(struct weft_lp *world)
{
    (void)world;
    weft_create(ANTS, CROWD, NULL);
}

static const struct weft_model *crowd_with(void (*step)(struct weft_lp *world), uint32_t ticks)
{
    return model_of_stage(
        (struct stage){{6, 16, 1, WEFT_TORUS, .step = step}, .init = make_crowd, .ticks = ticks});
}

static void grow(struct weft_lp *world)
{
    weft_ask(weft_turtles(ANTS), wander);
    weft_ask_atomic(weft_turtles(ANTS), 1, wander);
    weft_create(BEES, 10, NULL);
    LOG(world, world->now);
}

static void name_patches(struct weft_lp *world)
{
    (void)world;
    weft_ask(weft_patches(), name_patch);
}

Test(steps_course, committed_events_are_agent_steps)
{
    struct result result = run_stepped(crowd_with(grow, 4), "--seed=1");
    cr_assert_eq(result.summary.committed_events, 4 * CROWD + 10 + 20 + 30);
    cr_assert(strcmp(result.summary.stop_reason, "until") == 0 && result.summary.end_time == 4);
    cr_assert_str_eq(logged(), "0 1 2 3 ");
    result = run_stepped(crowd_with(grow, 4), "--until=1.5");
    cr_assert_eq(result.summary.committed_events, 2 * CROWD + 10);

    static const struct weft_breed NONE[] = {{0}};
    result = play((struct stage){{6, 5, 2, .breeds = NONE, .step = name_patches}, .ticks = 3}, 1);
    cr_assert_eq(result.summary.committed_events, 180);
}

static void send_two(struct weft_lp *world)
{
    make_crowd(world);
    weft_send(world, 0, 1, 0, NULL, 0);
    weft_send_at(world, 0, 1.5, -WEFT_MAX_PRIORITY, 1, NULL, 0);
}

static void cull(struct weft_lp *world, const struct weft_event *event)
{
    weft_ask(weft_turtles(ANTS), wander);
    WEFT_FOR(weft_n_of(weft_turtles(ANTS), 100), struct weft_turtle * turtle)
        weft_die(turtle);
    LOG(world, event->type ? "late" : "early");
}

static void log_count(struct weft_lp *world)
{
    LOG(world, weft_count(weft_turtles(ANTS)));
}

Test(steps_course, events_go_to_handle_before_the_step_of_their_time)
{
    const struct result result = play((struct stage){{6, 16, .step = log_count},
                                                     .init = send_two,
                                                     .handle = cull,
                                                     .finish = log_count,
                                                     .ticks = 3},
                                      1);
    cr_assert_str_eq(logged(), "600 early 500 late 400 400 ");
    cr_assert_eq(result.summary.committed_events, 600 + 500 + 400 + 2);
}

static bool is_lucky(struct weft_lp *world, const void *agent)
{
    return weft_uniform(world->random) < weft_position(agent).x;
}

static double noise(struct weft_lp *world, const void *agent)
{
    return weft_normal(world->random, weft_position(agent).y, 1);
}

static double sample(struct weft_lp *world)
{
    const struct weft_set lucky = weft_with(weft_turtles(ANTS), is_lucky);
    return weft_of(lucky, noise).mean + weft_of(weft_n_of(lucky, 9), noise).sum +
           noise(world, weft_one_of(lucky)) +
           weft_field_totals(WEFT_FIELD(struct patch, level)).sum;
}

static void wander_and_log(struct weft_lp *world)
{
    weft_ask(weft_with(weft_turtles(ANTS), is_lucky), wander);
    WEFT_OBSERVE(world, 2, sample(world));
    weft_ask_atomic(weft_turtles(ANTS), 1, wander);
    LOG(world, sample(world));
}

Test(steps_course, measures_that_draw_change_nothing_else)
{
    static const struct weft_measure MEASURES[] = {{"a", sample, WEFT_SUM, "a sample", false},
                                                   {"b", sample, WEFT_SUM, "another", true},
                                                   {"c", NULL, WEFT_SUM, "one that is fed", true},
                                                   {0}};
    const struct weft_model *model = model_of_stage((struct stage){
        {6, 16, .step = wander_and_log}, .init = make_crowd, .ticks = 4, .measures = MEASURES});
    cr_assert_eq(run_stepped(model, "--measure=a --every=4").status, WEFT_OK);
    const char *log = logged();
    char *last = strstr(read_file("oracle/measures.csv"), "\n4,");
    cr_assert_not_null(last);
    *strchr(last + 1, '\n') = ',';
    cr_assert_eq(run_stepped(model, "--measure=a,b,c --every=0.5").status, WEFT_OK);
    cr_assert_str_eq(logged(), log);
    expect_contains(read_file("oracle/measures.csv"), last);
}

static enum fault { STOP, CHECK, NULL_POINTER, ABORT, LOOP, GREED, INTERRUPT, HANG } fault;
static struct weft_run *running;
static int *volatile null_pointer;
static volatile bool loops = true;

/* The sanitizers would report the null pointer before the kernel could catch it. */
__attribute__((noinline, no_sanitize("address", "undefined", "thread"))) static void crash(void)
{
    if (fault == NULL_POINTER)
        *null_pointer = 1;
    while ((fault == LOOP || fault == HANG) && loops)
        ;
}

/* Many turtles fail, so that threads race to be the first. */
static void misbehave(struct weft_lp *world, void *self)
{
    const uint64_t id = ((const struct weft_turtle *)self)->id;
    if (world->now != 2 || id % 50)
        return;
    if (fault == STOP)
        weft_stop(world);
    WEFT_CHECK(world, fault != CHECK, "it drew %u", weft_index(world->random, 1000));
    if (fault == ABORT)
        abort();
    while (fault == GREED)
        weft_hatch(BEES, self);
    if (fault == INTERRUPT || fault == HANG)
        weft_run_interrupt(running);
    crash();
}

static bool is_atomic;

static void misstep(struct weft_lp *world)
{
    if (is_atomic)
        weft_ask_atomic(weft_turtles(ANTS), 1, misbehave);
    else
        weft_ask(weft_turtles(ANTS), misbehave);
    LOG(world, world->now);
}

static void expect_failure(enum fault given, const char *settings, enum weft_status status,
                           const char *message)
{
    fault = given;
    for (int i = 0; i < 2; i++) {
        is_atomic = i;
        const struct result result = run_stepped(crowd_with(misstep, 5), "%s", settings);
        cr_assert_eq(result.status, status, "%s", result.error);
        expect_contains(result.error, "tick 2, in the step: ");
        expect_contains(result.error, message);
        cr_assert_eq(result.summary.committed_events, 2UL * CROWD);
        cr_assert_str_eq(logged(), "0 1 ");
    }
}

Test(steps_course, of_many_failures_the_same_one_counts)
{
    expect_failure(CHECK, "", WEFT_MODEL_FAILED, "0 (ants): it drew ");
    expect_failure(NULL_POINTER, "", WEFT_MODEL_FAILED, "0 (ants): it used a null pointer");
    expect_failure(ABORT, "", WEFT_MODEL_FAILED, "0 (ants): it called abort");
}

Test(steps_course, endless_births_end_at_the_memory_limit)
{
    expect_failure(GREED, "--memory-limit=6M", WEFT_NO_RESOURCES, "the memory limit of 6M");
}

Test(steps_course, patches_beyond_the_memory_limit_are_refused)
{
    const struct result result = run_stepped(
        model_of_stage((struct stage){.space = {9000, 9000, .step = grow}}), "--memory-limit=64M");
    cr_assert_eq(result.status, WEFT_NO_RESOURCES);
    expect_contains(result.error, "the memory limit of 64M");
}

Test(steps_course, a_stop_lets_the_step_end)
{
    fault = STOP;
    const struct result result = run_stepped(crowd_with(misstep, 5), "--seed=1");
    cr_assert(strcmp(result.summary.stop_reason, "stopped") == 0 && result.summary.end_time == 3);
    cr_assert_str_eq(logged(), "0 1 2 ");
}

static void ask_for_ever(struct weft_lp *world)
{
    if (fault == HANG && world->now == 2)
        weft_run_interrupt(running);
    while (world->now == 2)
        weft_ask(weft_turtles(ANTS), wander);
    LOG(world, world->now);
}

static struct result run_running(void (*step)(struct weft_lp *world), const char *settings)
{
    running = prepare_run(crowd_with(step, 5), text_of("%s --out=oracle --force", settings));
    return complete_run(running);
}

Test(steps_course, an_endless_loop_times_out)
{
    fault = LOOP;
    for (int i = 0; i < 4; i++) {
        const struct result result =
            run_running(i % 2 ? misstep : ask_for_ever,
                        text_of("--threads=%d --shake --event-timeout=0.2", i < 2 ? 1 : 3));
        cr_assert_eq(result.status, WEFT_MODEL_FAILED);
        expect_contains(result.error, "tick 2, in the step: no return after 0.2 s");
        cr_assert_str_eq(logged(), "0 1 ");
    }
}

Test(steps_course, an_interrupt_lets_the_step_end)
{
    fault = INTERRUPT;
    for (int threads = 1; threads <= 3; threads += 2) {
        const struct result result = run_running(misstep, text_of("--threads=%d --shake", threads));
        cr_assert(result.status == WEFT_INTERRUPTED && result.summary.end_time == 3);
        cr_assert_str_eq(logged(), "0 1 2 ");
    }
}

Test(steps_course, an_interrupt_ends_an_endless_loop)
{
    fault = HANG;
    for (int i = 0; i < 2; i++) {
        const struct result result =
            run_running(i ? misstep : ask_for_ever, i ? "--threads=2 --shake --event-timeout=0"
                                                      : "--threads=1 --event-timeout=0");
        cr_assert_eq(result.status, WEFT_INTERRUPTED, "%s", result.error);
        cr_assert_str_eq(logged(), "0 1 ");
    }
}
