#include "engine/sharing/lock.h"

#include "engine/kernel/guard.h"

enum { NAP = 200 }; /* microseconds; nobody rings when a lock is freed */

static bool must_give_way(const struct worker *worker, double time, uint32_t holder)
{
    const struct world *world = worker->world;
    const double other =
        atomic_load_explicit(&world->sharing->visitors[holder].waiting, memory_order_relaxed);
    return other < time || (other == time && holder < worker->index) ||
           atomic_load_explicit(&world->halt, memory_order_relaxed) != HALT_NONE;
}

void lock_wait(_Atomic uint32_t *lock, struct worker *worker, uint32_t place)
{
    struct visitor *visitor = visitor_of(worker);
    /* The event at GVT outranks its ties too, so that one event always gets through. */
    const double time = event_same(worker->event, worker->gvt) ? -INFINITY : worker->event->time;
    struct waiter waiter = worker_waiter(worker, NAP);
    bool taken = false;

    atomic_store_explicit(&visitor->waiting, time, memory_order_relaxed);
    while (!taken) {
        const uint32_t seen = atomic_load_explicit(lock, memory_order_relaxed);
        if (!seen)
            taken = lock_try(lock, worker, place);
        else if (must_give_way(worker, time, lock_holder(seen)))
            break;
        else
            wait_a_little(&waiter);
    }
    atomic_store_explicit(&visitor->waiting, INFINITY, memory_order_relaxed);
    wait_end(&waiter);
    if (!taken)
        guard_leave(worker, TRAP_GIVE_WAY);
}
