#include "cli/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <time.h>
#include <unistd.h>

#include "engine/module/tools.h"

/* Tools such as timeout send one signal twice, to the process and to its group. */
enum { ECHO_MILLISECONDS = 500 };

/* Sequentially consistent, so that a handler on any thread sees the run as it was attached. */
static _Atomic(struct weft_run *) current;

/* When the first signal came, or 0. It orders nothing. */
static atomic_llong first_signal;

static void interrupt(int number)
{
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    const long long now = clock.tv_sec * 1000LL + clock.tv_nsec / 1000000;
    long long first = 0;
    if (!atomic_compare_exchange_strong(&first_signal, &first, now) && number == SIGINT &&
        now - first > ECHO_MILLISECONDS)
        _exit(WEFT_INTERRUPTED);

    struct weft_run *run = atomic_load(&current);
    if (run)
        weft_run_interrupt(run);
}

static const int ENDING[] = {SIGINT, SIGTERM, SIGHUP};
enum { ENDING_SIGNALS = sizeof ENDING / sizeof *ENDING };
static struct sigaction before_compiling[ENDING_SIGNALS];

static void interrupt_compiling(int number)
{
    tools_interrupt();
    interrupt(number);
}

/* Under nohup a hang-up stays ignored. */
static void catch_endings(void (*handler)(int number), struct sigaction before[ENDING_SIGNALS])
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < ENDING_SIGNALS; i++) {
        sigaction(ENDING[i], NULL, &before[i]);
        if (ENDING[i] != SIGHUP || before[i].sa_handler != SIG_IGN)
            sigaction(ENDING[i], &action, NULL);
    }
}

void signals_begin_compiling(void)
{
    catch_endings(interrupt_compiling, before_compiling);
}

bool signals_end_compiling(void)
{
    for (size_t i = 0; !atomic_load(&first_signal) && i < ENDING_SIGNALS; i++)
        sigaction(ENDING[i], &before_compiling[i], NULL);
    return !atomic_load(&first_signal);
}

void signals_attach(struct weft_run *run)
{
    atomic_store(&current, run);
    struct sigaction before[ENDING_SIGNALS];
    catch_endings(interrupt, before);

    /* A reader of our messages that has gone is no reason to lose the results. */
    signal(SIGPIPE, SIG_IGN);
}

void signals_detach(void)
{
    atomic_store(&current, NULL);
}
