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
static struct sigaction before_compiling[sizeof ENDING / sizeof *ENDING];

static void interrupt_compiling(int number)
{
    tools_interrupt();
    interrupt(number);
}

void signals_begin_compiling(void)
{
    struct sigaction action = {.sa_handler = interrupt_compiling, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < sizeof ENDING / sizeof *ENDING; i++) {
        sigaction(ENDING[i], NULL, &before_compiling[i]);
        if (ENDING[i] != SIGHUP || before_compiling[i].sa_handler != SIG_IGN)
            sigaction(ENDING[i], &action, NULL);
    }
}

bool signals_end_compiling(void)
{
    for (size_t i = 0; !atomic_load(&first_signal) && i < sizeof ENDING / sizeof *ENDING; i++)
        sigaction(ENDING[i], &before_compiling[i], NULL);
    return !atomic_load(&first_signal);
}

void signals_attach(struct weft_run *run)
{
    atomic_store(&current, run);
    struct sigaction action = {.sa_handler = interrupt, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);

    /* Under nohup a hang-up stays ignored. */
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
        sigaction(SIGHUP, &action, NULL);

    /* A reader of our messages that has gone is no reason to lose the results. */
    signal(SIGPIPE, SIG_IGN);
}

void signals_detach(void)
{
    atomic_store(&current, NULL);
}
