#include "scheduler/waiting.h"

#include <linux/futex.h>
#include <sched.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "mm/machine.h"

enum { SPINS = 128 };

/* Waking a sleeper takes tens of microseconds, so shorter waits than this are sat out. */
static const double YIELD_SECONDS = 500e-6;

double clock_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

bool wait_is_long(const struct waiter *waiter)
{
    return waiter->sleep_from > 0;
}

void wait_a_little(struct waiter *waiter)
{
    if (waiter->checks++ < SPINS && !waiter->crowded) {
        spin_pause();
        spin_pause();
        return;
    }
    const double now = clock_seconds();
    if (!wait_is_long(waiter))
        waiter->sleep_from = now + YIELD_SECONDS;
    if (now < waiter->sleep_from) {
        sched_yield();
    } else if (!atomic_load(&waiter->bell->listening)) {
        atomic_store(&waiter->bell->listening, 1); /* and check once more before sleeping */
    } else {
        const struct timespec nap = {waiter->nap / 1000000, (long)(waiter->nap % 1000000) * 1000};
        syscall(SYS_futex, &waiter->bell->listening, FUTEX_WAIT_PRIVATE, 1, &nap, NULL, 0);
    }
}

void wait_end(struct waiter *waiter)
{
    if (wait_is_long(waiter))
        atomic_store_explicit(&waiter->bell->listening, 0, memory_order_relaxed);
    waiter->checks = 0;
    waiter->sleep_from = 0;
}

void bell_wake(struct bell *bell)
{
    if (atomic_exchange(&bell->listening, 0))
        syscall(SYS_futex, &bell->listening, FUTEX_WAKE_PRIVATE, 1, NULL, NULL, 0);
}
