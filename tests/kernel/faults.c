/* Errors, crashes and endless loops: invisible if only speculation reaches them, and the same on
 * every kernel if the model does. */
#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include <criterion/criterion.h>

#include "tests/support/simulation.h"

TestSuite(faults, .init = enter_scratch);

#define FAULTS                                                                                    \
    "check|null|divide|loop|libc_loop|abort|stop|greed|send_loop|past|nan|nowhere|type|priority|" \
    "payload|double_free|foreign_free|columns|table|domain|overflow|deep_sends"

enum fault {
    CHECK,
    NULL_POINTER,
    DIVIDE,
    LOOP,
    LIBC_LOOP,
    ABORT,
    STOP,
    GREED,
    SEND_LOOP,
    PAST,
    NOT_A_TIME,
    NOWHERE,
    TYPE,
    PRIORITY,
    PAYLOAD,
    DOUBLE_FREE,
    FOREIGN_FREE,
    COLUMNS,
    TABLE,
    DOMAIN,
    OVERFLOW,
    DEEP_SENDS,
};

enum { GIVE, TAKE };

struct params {
    enum fault fault;
    uint32_t rounds, skip; /* LP 2 is given nothing in round `skip` */
};

static atomic_uint faults_reached;
static volatile int zero;
static int *volatile null_pointer;
static void *volatile wild_pointer = (void *)0x10000;

__attribute__((noinline, no_sanitize("address", "undefined", "thread"))) static int
recurse(const volatile int *outer) /* NOLINT(misc-no-recursion) */
{
    volatile int inner[64] = {*outer};
    return zero ? 0 : recurse(inner) + inner[1];
}

/* The sanitizers would report these before the kernel could catch them. */
__attribute__((noinline, no_sanitize("address", "undefined", "thread"))) static void
crash(enum fault fault)
{
    if (fault == NULL_POINTER)
        *null_pointer = 1;
    if (fault == DIVIDE && (zero + 7) / zero == 0)
        (void)raise(SIGFPE); /* for processors on which it gives 0 */
    if (fault == OVERFLOW)
        recurse(&zero);
    while (!zero) {
        if (fault == LIBC_LOOP)
            zero = (int)strtol("0", NULL, 10);
    }
}

__attribute__((noinline)) static int send_deeply(struct weft_lp *lp, const char *outer)
{
    char inner[6000] = {*outer};
    weft_send(lp, 0, 1, GIVE, inner, 400);
    return zero ? 0 : send_deeply(lp, inner) + inner[1];
}

static void misuse_memory(struct weft_lp *lp, enum fault fault)
{
    void *block = weft_malloc(lp, fault == GREED ? (size_t)1 << 45 : 8);
    weft_free(lp, fault == FOREIGN_FREE ? lp->state : block);
    weft_free(lp, block);
}

static void commit_fault(struct weft_lp *lp, enum fault fault)
{
    faults_reached++;
    WEFT_CHECK(lp, fault != CHECK, "the stock is %d", -1);
    if (fault == ABORT)
        abort();
    if (fault == STOP)
        weft_stop(lp);
    else if (fault == GREED || fault == DOUBLE_FREE || fault == FOREIGN_FREE)
        misuse_memory(lp, fault);
    else if (fault == SEND_LOOP)
        for (;;)
            weft_send(lp, 0, 1, GIVE, NULL, 0);
    else if (fault >= PAST && fault <= PAYLOAD)
        weft_send_at(lp, fault == NOWHERE ? 77 : 0,
                     fault == PAST         ? 0.25
                     : fault == NOT_A_TIME ? NAN
                                           : lp->now + 1,
                     fault == PRIORITY ? 40000 : 0, fault == TYPE ? 70000 : 0, wild_pointer, 8);
    else if (fault == COLUMNS || fault == TABLE)
        WEFT_ROW(lp, fault == TABLE, 1);
    else if (fault == DEEP_SENDS)
        send_deeply(lp, "");
    else if (fault == DOMAIN)
        weft_exponential(lp->random, -1);
    else
        crash(fault);
}

/* In each round an LP gets a token from its neighbour, and then uses it. */
static void init(struct weft_lp *lp)
{
    const struct params *params = lp->params;
    const uint32_t to = (lp->id + 1) % lp->lps;
    for (uint32_t round = 1; round <= params->rounds; round++) {
        if (round != params->skip || to != 2)
            weft_send(lp, to, round, GIVE, NULL, 0);
        weft_send(lp, lp->id, round + 0.5, TAKE, NULL, 0);
    }
}

static void handle(struct weft_lp *lp, const struct weft_event *event)
{
    const struct params *params = lp->params;
    int *stock = lp->state;
    *stock += event->type == GIVE ? 1 : -1;
    WEFT_ROW(lp, 0, lp->now, lp->id, *stock);
    if (*stock < 0) {
        weft_send(lp, 0, 0.125, GIVE, NULL, 0);
        commit_fault(lp, params->fault);
    }
}

static void setup(struct weft_setup *setup)
{
    setup->lps = 4;
}

static const struct weft_model model = {
    .name = "faulty",
    .params =
        (const struct weft_param[]){
            WEFT_CHOICE(struct params, fault, FAULTS, "what a stock below zero leads to"),
            WEFT_INTEGER(struct params, rounds, 8, 1, 1e6, "rounds"),
            WEFT_INTEGER(struct params, skip, 0, 0, 1e6, "round without a token"),
            {0},
        },
    .params_size = sizeof(struct params),
    .tables = (const struct weft_table[]){{"stock", "time,lp,stock", "after each event"}, {0}},
    .state_size = sizeof(int),
    .setup = setup,
    .init = init,
    .handle = handle,
};

static void check_invisible(const char *fault)
{
    const char *settings = text_of("fault=%s --memory-limit=24M", fault);
    const struct result oracle = run_model(&model, "%s --sync=sequential", settings);
    cr_assert_str_eq(oracle.summary.stop_reason, "drained");
    faults_reached = 0;
    for (int threads = 1; threads <= 4; threads++)
        assert_same_result(oracle, run_model(&model, "%s --threads=%d --shake", settings, threads),
                           settings);
    cr_assert(faults_reached > 0, "%s was never reached", fault);
}

Test(faults, reached_only_out_of_order_are_invisible)
{
    char *rest = text_of(FAULTS);
    for (const char *fault = NULL; (fault = strtok_r(rest, "|", &rest));)
        check_invisible(fault);
}

static void check_real(const char *fault, enum weft_status status, const char *cause)
{
    const struct result result =
        run_everywhere(&model, "fault=%s skip=3 --memory-limit=24M --event-timeout=%s", fault,
                       strcmp(fault, "loop") == 0 ? "0.2" : "0");
    cr_assert_eq(result.status, status, "%s: %s", fault, result.error);
    cr_assert_str_eq(result.summary.stop_reason, "failed");
    cr_assert(result.summary.end_time == 3.5);
    expect_contains(result.error, "LP 2 at time 3.5, in an event of type 1 from LP 2: ");
    expect_contains(result.error, cause);
    const char *stock = read_file("oracle/stock.csv");
    expect_contains(stock, "\n2.5,2,0\n");
    cr_assert_null(strstr(stock, "-1"), "the failed event's row was written");
}

Test(faults, real_crashes_fail_every_kernel_alike)
{
    check_real("check", WEFT_MODEL_FAILED, "the stock is -1");
    check_real("null", WEFT_MODEL_FAILED, "null pointer");
    check_real("divide", WEFT_MODEL_FAILED, "division by zero");
    check_real("abort", WEFT_MODEL_FAILED, "abort");
    check_real("payload", WEFT_MODEL_FAILED, "invalid pointer");
    check_real("deep_sends", WEFT_MODEL_FAILED, "overflowed the stack");
    check_real("overflow", WEFT_MODEL_FAILED, "overflowed the stack");
}

Test(faults, a_real_endless_loop_times_out)
{
    check_real("loop", WEFT_MODEL_FAILED, "no return after 0.2 s");
}

Test(faults, real_misuse_names_the_value)
{
    check_real("past", WEFT_MODEL_FAILED, "for time 0.25, which is in the past");
    check_real("nan", WEFT_MODEL_FAILED, "for time NaN");
    check_real("nowhere", WEFT_MODEL_FAILED, "to LP 77, but the LPs are 0 to 3");
    check_real("type", WEFT_MODEL_FAILED, "type 70000");
    check_real("priority", WEFT_MODEL_FAILED, "priority 40000");
    check_real("double_free", WEFT_MODEL_FAILED, "already free");
    check_real("foreign_free", WEFT_MODEL_FAILED, "not from this LP");
    check_real("columns", WEFT_MODEL_FAILED, "1 cells to the table stock, which has 3");
    check_real("table", WEFT_MODEL_FAILED, "table 1");
    check_real("domain", WEFT_MODEL_FAILED, "weft_exponential");
    check_real("greed", WEFT_NO_RESOURCES, "memory limit of 24M");
    check_real("send_loop", WEFT_NO_RESOURCES, "memory limit of 24M");
}

static void fail_in_odd_lps(struct weft_lp *lp)
{
    WEFT_CHECK(lp, lp->id % 2 == 0, "odd");
}

static void fail_or_hang(struct weft_lp *lp)
{
    WEFT_CHECK(lp, lp->id > 0, "first");
    crash(LOOP);
}

static void send_from_finish(struct weft_lp *lp)
{
    weft_send(lp, 0, 1, 0, NULL, 0);
}

Test(faults, outside_events_the_lowest_lp_is_blamed)
{
    struct weft_model changed = model;
    changed.init = fail_in_odd_lps;
    cr_assert_str_eq(run_everywhere(&changed, " ").error, "LP 1 at time 0, in init: odd");

    changed.init = fail_or_hang;
    cr_assert_str_eq(run_model(&changed, "--threads=2").error, "LP 0 at time 0, in init: first");

    changed = model;
    changed.finish = send_from_finish;
    expect_contains(run_everywhere(&changed, " ").error, "LP 0 at time 8.5, in finish: sending");
}

static void draw_badly(struct weft_setup *shape)
{
    struct weft_random random = weft_random_stream(1, 0);
    shape->lps = 1 + weft_index(&random, 0);
}

Test(faults, a_bad_argument_in_setup_is_an_error)
{
    struct weft_model changed = model;
    changed.setup = draw_badly;
    struct weft_run *run = prepare_run(&changed, "");
    cr_assert_eq(weft_run_execute(run), WEFT_MODEL_FAILED);
    expect_contains(weft_run_error(run), "setup: weft_index");
    weft_run_free(run);
}

static struct weft_run *running;

static void interrupt_and_hang(struct weft_lp *lp, const struct weft_event *event)
{
    (void)event;
    if (lp->now > 3) {
        weft_run_interrupt(running);
        crash(LOOP);
    }
}

Test(faults, an_interrupt_ends_an_endless_loop)
{
    struct weft_model changed = model;
    changed.handle = interrupt_and_hang;
    for (int threads = 1; threads <= 2; threads++) {
        running = prepare_run(&changed, text_of("--threads=%d --event-timeout=0", threads));
        const struct result result = complete_run(running);
        cr_assert_eq(result.status, WEFT_INTERRUPTED, "%s", result.error);
        cr_assert_str_eq(result.summary.stop_reason, "interrupted");
    }
}

static void take_long(struct weft_lp *lp, const struct weft_event *event)
{
    volatile uint64_t sum = 0;
    while (lp->now == 2 && lp->id < 2 && sum < 60000000 / (SLOWDOWN > 5 ? 5 : 1))
        sum++;
    handle(lp, event);
}

Test(faults, a_long_event_is_no_fault)
{
    struct weft_model changed = model;
    changed.handle = take_long;
    assert_same_result(run_model(&model, "--sync=sequential"), run_model(&changed, "--threads=2"),
                       "long events");
}

static char *host_page;

static void open_host_page(int number)
{
    (void)number;
    mprotect(host_page, 1, PROT_READ | PROT_WRITE); /* NOLINT(bugprone-signal-handler,cert-*) */
}

static void touch_host_page(void *context, const struct weft_progress *progress)
{
    (void)progress;
    *(volatile char *)host_page = 1;
    weft_run_interrupt(context);
}

static void go_on(struct weft_lp *lp, const struct weft_event *event)
{
    weft_send(lp, lp->id, 1, event->type, NULL, 0);
}

Test(faults, the_hosts_own_faults_go_to_its_handler)
{
    host_page = mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    struct sigaction action = {.sa_handler = open_host_page};
    sigaction(SIGSEGV, &action, NULL);

    struct weft_model changed = model;
    changed.handle = go_on;
    struct weft_run *run = prepare_run(&changed, "--threads=2");
    weft_run_watch(run, &(struct weft_watcher){.progress = touch_host_page, .context = run});
    cr_assert_eq(complete_run(run).status, WEFT_INTERRUPTED);
    cr_assert_eq(*host_page, 1);
    sigaction(SIGSEGV, NULL, &action);
    cr_assert(action.sa_handler == open_host_page);
}

static sigset_t blocked_in_handler;

static void note_mask(int number)
{
    pthread_sigmask(SIG_BLOCK, NULL, &blocked_in_handler);
    open_host_page(number);
}

Test(faults, the_hosts_handler_is_called_with_its_own_mask_and_flags)
{
    host_page = mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    struct sigaction action = {.sa_handler = note_mask, .sa_flags = (int)SA_RESETHAND};
    sigaddset(&action.sa_mask, SIGUSR1);
    sigaction(SIGSEGV, &action, NULL);

    struct weft_model changed = model;
    changed.handle = go_on;
    struct weft_run *run = prepare_run(&changed, "--threads=2");
    weft_run_watch(run, &(struct weft_watcher){.progress = touch_host_page, .context = run});
    cr_assert_eq(complete_run(run).status, WEFT_INTERRUPTED);
    cr_expect(sigismember(&blocked_in_handler, SIGUSR1) &&
              sigismember(&blocked_in_handler, SIGSEGV));
    sigaction(SIGSEGV, NULL, &action);
    cr_expect(action.sa_handler == SIG_DFL);
}
