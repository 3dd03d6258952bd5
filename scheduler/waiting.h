/* Waiting for another thread: spin, then yield, then sleep until a bell rings.
 *
 * A waiter calls wait_a_little between checks of its condition. Whoever makes the condition true
 * does so with a sequentially consistent write and then rings the waiter's bell. Sleep also ends
 * by itself after a while, for conditions that are not worth a ring. */
#ifndef SCHEDULER_WAITING_H
#define SCHEDULER_WAITING_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

struct bell {
    /* Set before the waiter's last check and read after the ringer's write, both sequentially
     * consistent, so that one of the two sees the other. */
    atomic_uint listening;
};

struct waiter {
    struct bell *bell;
    bool crowded;      /* more workers than cores: spinning would keep the awaited one out */
    uint32_t nap;      /* the longest sleep, in microseconds */
    uint32_t checks;   /* since the wait began */
    double sleep_from; /* when yielding gives way to sleep */
};

void wait_a_little(struct waiter *waiter);

/* Whether this wait has outlasted spinning. */
bool wait_is_long(const struct waiter *waiter);

/* Call when the condition holds. The waiter is then ready for another wait. */
void wait_end(struct waiter *waiter);

void bell_wake(struct bell *bell);

static inline void bell_ring(struct bell *bell)
{
    if (atomic_load(&bell->listening))
        bell_wake(bell);
}

/* Monotonic. */
double clock_seconds(void);

#endif
