/* The locks of LPs. Taking one acquires all of the LP, its history included; freeing releases it.
 *
 * A worker waits only while it runs an event. Of the waiters in a cycle, the one with the latest
 * event sees that the next is earlier and gives way, so none waits for ever. */
#ifndef ENGINE_SHARING_LOCK_H
#define ENGINE_SHARING_LOCK_H

#include "engine/sharing/sharing.h"

/* A lock holds its worker plus 1, and above that the LP's place among the worker's hosts. */
enum { LOCK_WORKER_BITS = 11, MOST_HOSTS = 1 << (32 - LOCK_WORKER_BITS) };

_Static_assert(MAX_WORKERS < 1 << LOCK_WORKER_BITS, "a lock can name every worker");

static inline uint32_t lock_holder(uint32_t lock)
{
    return (lock & ((1U << LOCK_WORKER_BITS) - 1)) - 1;
}

static inline bool lock_try(_Atomic uint32_t *lock, const struct worker *worker, uint32_t place)
{
    uint32_t unlocked = 0;
    return atomic_compare_exchange_strong_explicit(lock, &unlocked,
                                                   place << LOCK_WORKER_BITS | (worker->index + 1),
                                                   memory_order_acquire, memory_order_relaxed);
}

static inline void lock_free(_Atomic uint32_t *lock)
{
    atomic_store_explicit(lock, 0, memory_order_release);
}

/* Takes the lock, or leaves the event by TRAP_GIVE_WAY. */
void lock_wait(_Atomic uint32_t *lock, struct worker *worker, uint32_t place);

#endif
