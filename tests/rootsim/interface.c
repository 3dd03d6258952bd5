/* Each call and each field of the configuration, by small scripts for LP 0. */
#include <errno.h>
#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

#include <criterion/criterion.h>

#include "tests/rootsim/support.h"

enum { LPS = 3, BIG = 3 << 20 };

struct call {
    simtime_t now;
    unsigned type;
    const void *payload;
    unsigned size;
    void *state;
};

static struct script {
    void (*init)(void);
    void (*event)(const struct call *call);
    void (*fini)(const struct call *call);
} script;

static char trace[256];
static uint32_t finished;

/* Criterion's assertions belong to the test's own thread. A failure here fails the run. */
static void require(bool condition)
{
    if (!condition)
        abort();
}

static void dispatch(lp_id_t me, simtime_t now, unsigned type, const void *payload, unsigned size,
                     void *state)
{
    const struct call call = {now, type, payload, size, state};
    if (type == LP_FINI)
        require(me == finished++ && now == 0);
    if (me == 0 && type == LP_INIT && script.init)
        script.init();
    if (me == 0 && type == LP_FINI && script.fini)
        script.fini(&call);
    if (type != LP_INIT && type != LP_FINI && script.event)
        script.event(&call);
}

static struct ending run_as(struct simulation_configuration configuration, const char *options)
{
    finished = 0;
    *trace = '\0';
    const struct ending ending = run_rootsim(configuration, options);
    cr_expect(ending.status != 0 || finished == configuration.lps);
    return ending;
}

static struct ending run_script(struct script wanted)
{
    script = wanted;
    return run_as(configure(LPS, dispatch), "");
}

static struct ending run_serially(struct script wanted, simtime_t end)
{
    struct simulation_configuration configuration = configure(LPS, dispatch);
    configuration.serial = true;
    configuration.termination_time = end;
    script = wanted;
    return run_as(configuration, "");
}

TestSuite(rootsim, .init = enter_scratch);

static void send_ties(void)
{
    ScheduleNewEvent(0, 1, 2, "a", 2);
    ScheduleNewEvent(0, 1, 7, "b", 2);
    ScheduleNewEvent(0, 1, 40000, "c", 2);
    ScheduleNewEvent(0, 1, 7, "d", 2);
    ScheduleNewEvent(0, 1, UINT_MAX, "e", 2);
    ScheduleNewEvent(0, 0, 32767, "f", 2);
    ScheduleNewEvent(0, 2, 0, "g", 2);
    ScheduleNewEvent(0, SIMTIME_MAX, 0, "h", 2);
    ScheduleNewEvent(0, INFINITY, 0, "i", 2);
}

static void note_event(const struct call *call)
{
    const size_t length = strlen(trace);
    (void)snprintf(trace + length, sizeof trace - length, "%s%u ", (const char *)call->payload,
                   call->type);
    if (call->type == 7)
        ScheduleNewEvent(0, call->now, 9, call->payload, call->size);
}

Test(rootsim, a_higher_type_goes_first_and_children_follow_their_generation)
{
    const struct script ties = {send_ties, note_event, NULL};
    assert_ended(run_serially(ties, 0), "drained");
    cr_assert_str_eq(trace, "f32767 e4294967295 c40000 b7 d7 a2 b9 d9 g0 ");
    assert_ended(run_serially(ties, 1), "until");
    cr_assert_str_eq(trace, "f32767 ");
}

static void send_big(void)
{
    unsigned char *bytes = rs_malloc(BIG);
    for (uint32_t i = 0; i < BIG; i += 4093)
        bytes[i] = (unsigned char)i;
    ScheduleNewEvent(LPS - 1, 1, 1, bytes, BIG);
    ScheduleNewEvent(LPS - 1, 2, 50000, bytes, BIG);
    rs_free(bytes);
}

static void check_big(const struct call *call)
{
    require(call->size == BIG && (uintptr_t)call->payload % 8 == 0 && !call->state);
    for (uint32_t i = 0; i < BIG; i += 4093)
        require(((const unsigned char *)call->payload)[i] == (unsigned char)i);
}

Test(rootsim, large_payloads_arrive_whole)
{
    const struct ending ending = run_script((struct script){send_big, check_big, NULL});
    assert_ended(ending, "drained");
    cr_assert(json_number(ending.statistics, "committed_events") == 2);
}

static void try_allocating(void)
{
    require(!rs_malloc(0) && !rs_calloc(0, 8) && !rs_realloc(NULL, 0));
    errno = 0;
    require(!rs_malloc(SIZE_MAX) && errno == ENOMEM && !rs_calloc(SIZE_MAX / 2 + 2, 2));
    rs_free(NULL);
    for (size_t size = 8; size < 1000; size *= 3) {
        rs_free(memset(rs_malloc(size), 1, size));
        char *block = rs_calloc(size, 1);
        require((uintptr_t)block % 16 == 0 && block[0] == 0 && block[size - 1] == 0);
        block[size - 1] = 'x';
        require(!rs_realloc(block, 0) && !rs_realloc(block, SIZE_MAX));
        block = rs_realloc(block, 5 * size);
        require(block[size - 1] == 'x');
        rs_free(block);
    }
}

static void keep_text(void)
{
    try_allocating();
    SetState(memcpy(rs_realloc(rs_malloc(100), 200), "kept", 5));
}

static void use_text(const struct call *call)
{
    try_allocating();
    char *text = rs_realloc(call->state, 1 << 20);
    memcpy(trace, text, 5);
    rs_free(text);
    ScheduleNewEvent(0, 1, 0, NULL, 0);
    RootsimStop();
}

Test(rootsim, memory_behaves_alike_in_lp_init_and_lp_fini)
{
    assert_ended(run_script((struct script){keep_text, NULL, use_text}), "drained");
    cr_assert_str_eq(trace, "kept");
}

static atomic_bool is_ticking;

static void start_ticking(void)
{
    for (lp_id_t id = 0; id < LPS; id++)
        ScheduleNewEvent(id, 1, (unsigned)id, NULL, 0);
}

static void tick(const struct call *call)
{
    is_ticking = true;
    ScheduleNewEvent(call->type, call->now + 1, call->type, NULL, 0);
}

static void *stop_when_ticking(void *unused)
{
    while (!is_ticking)
        sched_yield();
    RootsimStop();
    return unused;
}

Test(rootsim, another_thread_stops_a_run_and_not_the_next)
{
    const struct script endless = {start_ticking, tick, NULL};
    for (int serial = 0; serial < 2; serial++) {
        pthread_t thread;
        is_ticking = false;
        cr_assert(pthread_create(&thread, NULL, stop_when_ticking, NULL) == 0);
        assert_ended(serial ? run_serially(endless, 0) : run_script(endless), "stopped");
        pthread_join(thread, NULL);
    }
    assert_ended(run_serially(endless, 10), "until");
}

static void stop_on_signal(int number)
{
    (void)number;
    RootsimStop();
}

static void tick_and_signal(const struct call *call)
{
    sigset_t blocked;
    pthread_sigmask(SIG_BLOCK, NULL, &blocked);
    require(sigismember(&blocked, SIGUSR2));
    if (!atomic_exchange(&is_ticking, true))
        kill(getpid(), SIGUSR2);
    tick(call);
}

Test(rootsim, a_signal_handler_stops_a_run)
{
    sigaction(SIGUSR2, &(struct sigaction){.sa_handler = stop_on_signal}, NULL);
    assert_ended(run_script((struct script){start_ticking, tick_and_signal, NULL}), "stopped");
}

static void start_and_stop(void)
{
    start_ticking();
    RootsimStop();
}

Test(rootsim, a_stop_in_lp_init_runs_no_event)
{
    assert_ended(run_script((struct script){start_and_stop, tick, NULL}), "stopped");
    cr_assert(!is_ticking);
}

static void send_far(void)
{
    ScheduleNewEvent(UINT64_C(1) << 32, 1, 0, NULL, 0);
}

static void send_past_the_last(void)
{
    ScheduleNewEvent(LPS, 1, 0, NULL, 0);
}

static void send_back(const struct call *call)
{
    ScheduleNewEvent(0, call->now - 0.5, 0, NULL, 0);
}

static void free_twice(void)
{
    void *block = rs_malloc(8);
    rs_free(block);
    rs_free(block);
}

static void take_too_much(void)
{
    SetState(rs_malloc((size_t)1 << 50));
}

static void run_inside(void)
{
    require(RootsimRun() != 0);
}

Test(rootsim, a_model_that_errs_is_named_and_gets_no_lp_fini)
{
    assert_refused(
        run_script((struct script){send_far, NULL, NULL}),
        "LP 0 at time 0, in init: sent an event to LP 4294967296, but the LPs are 0 to 2");
    assert_refused(run_script((struct script){send_past_the_last, NULL, NULL}), "to LP 3, but");
    assert_refused(run_script((struct script){start_ticking, send_back, NULL}),
                   "LP 2 at time 1, in an event of type 2 from LP 0: sent an event to LP 0 for "
                   "time 0.5, which is in the past");
    assert_refused(run_script((struct script){free_twice, NULL, NULL}),
                   "rs_free got a block that is already free");
    assert_refused(run_script((struct script){take_too_much, NULL, NULL}), "the memory limit");
    cr_assert(finished == 0 && !file_exists("statistics.json"));
    expect_contains(run_script((struct script){run_inside, NULL, NULL}).err, "a run is under way");
}

static void *send_from_outside(void *unused)
{
    ScheduleNewEvent(0, 1, 0, NULL, 0);
    return unused;
}

static void start_outsider(void)
{
    pthread_t thread;
    require(pthread_create(&thread, NULL, send_from_outside, NULL) == 0);
    pthread_join(thread, NULL);
}

Test(rootsim, a_call_from_outside_the_dispatcher_fails_the_run)
{
    assert_refused(run_script((struct script){start_outsider, NULL, NULL}),
                   "ScheduleNewEvent was called outside the dispatcher");
    assert_ended(run_script((struct script){0}), "drained");
}

#define ASSERT_BAD_FIELD(field, value, message)                         \
    do {                                                                \
        struct simulation_configuration bad = configure(LPS, dispatch); \
        bad.field = value;                                              \
        assert_refused(run_as(bad, ""), message);                       \
    } while (0)

Test(rootsim, a_bad_configuration_is_refused_and_replaces_a_good_one)
{
    assert_ended(run_script((struct script){0}), "drained");
    ASSERT_BAD_FIELD(lps, 0, "call RootsimInit first");
    ASSERT_BAD_FIELD(lps, UINT64_C(1) << 32, "lps is 4294967296");
    ASSERT_BAD_FIELD(dispatcher, NULL, "dispatcher is NULL");
    ASSERT_BAD_FIELD(committed, NULL, "committed is NULL");
    ASSERT_BAD_FIELD(termination_time, -1, "termination_time is -1");
    ASSERT_BAD_FIELD(termination_time, NAN, "termination_time is nan");
    ASSERT_BAD_FIELD(n_threads, 100000, "n_threads: ");
    ASSERT_BAD_FIELD(stats_file, "absent/name", "cannot write absent/name.json: No such file");
    assert_refused(run_as(configure(LPS, dispatch), "--sync=shared-queue"), "cannot use '--sync'");
    assert_refused(run_as(configure(LPS, dispatch), "--threads"), "cannot use '--threads'");
    assert_refused(run_as(configure(LPS, dispatch), "--seed=x"), "WEFT_ROOTSIM_OPTIONS: --seed");
    cr_assert(finished == 0);
}

Test(rootsim, the_log_follows_its_level_and_its_file)
{
    struct simulation_configuration configuration = configure(LPS, dispatch);
    configuration.termination_time = 3;
    script = (struct script){start_ticking, tick, NULL};
    cr_assert_str_eq(run_as(configuration, "").err, "");
    configuration.log_level = LOG_INFO;
    expect_contains(run_as(configuration, "").err, "weft: 6 events in ");

    configuration.logfile = fopen("log", "w");
    configuration.n_threads = 3;
    cr_assert_str_eq(run_as(configuration, "").err, "");
    expect_contains(read_file("log"), "on 3 threads (until)");
    script.event = send_back;
    assert_refused(run_as(configuration, ""), "in the past");
    expect_contains(read_file("log"), "in the past");
    cr_assert(fclose(configuration.logfile) == 0);
}

static void require_one_core(void)
{
    cpu_set_t cores;
    require(sched_getaffinity(0, sizeof cores, &cores) == 0 && CPU_COUNT(&cores) == 1);
}

Test(rootsim, core_binding_pins_the_threads)
{
    struct simulation_configuration configuration = configure(LPS, dispatch);
    configuration.core_binding = true;
    script.init = require_one_core;
    assert_ended(run_as(configuration, ""), "drained");
}
