/* What every library function that a model calls with its LP starts from. */
#ifndef ENGINE_KERNEL_CALLS_H
#define ENGINE_KERNEL_CALLS_H

#include "engine/kernel/guard.h"

enum { CALL_STACK_BYTES = 64 << 10 };

/* Until call_end, the callback cannot be evicted. Nor can its stack overflow, which would leave the
 * engine's or jemalloc's work half done. */
HOT_INLINE struct worker *call_begin(struct weft_lp *lp)
{
    struct worker *worker = (struct worker *)lp;
    if (UNLIKELY((uintptr_t)__builtin_frame_address(0) - worker->stack_floor < CALL_STACK_BYTES))
        guard_overflow(worker);
    worker_move(worker, IN_LIBRARY);
    return worker;
}

HOT_INLINE void call_end(struct worker *worker)
{
    worker_move(worker, IN_MODEL);
}

/* For calls that take memory from an arena without asking. */
HOT_INLINE void call_check_limit(struct worker *worker)
{
    if (UNLIKELY(budget_room(&worker->world->budget) < 0))
        guard_leave(worker, TRAP_LIMIT);
}

#endif
