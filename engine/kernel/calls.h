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

/* Completes "... belongs in", for a callback that may not act. */
static inline const char *call_where_to_act(const struct worker *worker)
{
    return worker->role == ROLE_ASK
               ? "init, the step and asks of reach WEFT_ANYWHERE; here agents act side by side"
               : "init and in events; this callback only reads";
}

/* For calls that take memory from an arena without asking. */
HOT_INLINE void call_check_limit(struct worker *worker)
{
    if (UNLIKELY(!budget_allows(&worker->world->budget, 0)))
        guard_leave(worker, TRAP_LIMIT);
}

/* Between call_begin and call_end, as weft_send_at, but for any 16-bit type and priority. Returns
 * the space for the payload, which the caller fills before it sends again. NULL if nothing is
 * sent, as in a replay or for an infinite time. */
void *call_send(struct worker *worker, uint32_t to, double time, int32_t priority, uint32_t type,
                size_t size);

/* For a call that needs every LP to be exactly at this event, before it changes anything. When it
 * returns, no other event runs or is speculative until this one ends, and no earlier one is ever
 * replayed. A speculative event leaves, to be run by the sequential kernel. It fails outside an
 * event, and under the conservative kernel, with a message that begins with `what`. */
void call_be_alone(struct worker *worker, const char *what);

#endif
