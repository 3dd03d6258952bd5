/* Leaving a callback that fails, crashes or does not return.
 *
 * A crash anywhere in a callback is caught. Eviction waits until the thread is in the model's own
 * code, where it holds no lock and leaves nothing of the engine's or libc's half done.
 *
 * The handler does more than POSIX allows one that may interrupt anything. A fault is raised by an
 * instruction of the callback itself, so serving a visit there, with locks, an arena and mprotect,
 * is like a call from that place: neither the engine nor jemalloc touches a window while it holds
 * a lock. The same makes siglongjmp sound, unless the model crashes inside a function of libc
 * that holds a lock, such as printf. */
#ifndef ENGINE_KERNEL_GUARD_H
#define ENGINE_KERNEL_GUARD_H

#include <ucontext.h>

#include "engine/kernel/worker.h"

/* The process's handlers are in place from the first guard_open to the last guard_close. */
void guard_open(struct world *world);
void guard_close(void);

/* Makes the calling thread `worker`'s, and undoes that, also after false: no memory. */
bool guard_attach(struct worker *worker);
void guard_detach(struct worker *worker);

/* Calls `body`, and says how it ended. Calls may nest. */
enum trap guard_run(struct worker *worker, void (*body)(struct worker *worker));

/* Makes the innermost guard_run return. */
WEFT_NORETURN void guard_leave(struct worker *worker, enum trap trap);

/* Leaves as if the stack had overflowed. */
WEFT_NORETURN void guard_overflow(struct worker *worker);

/* For arenas: leaves with TRAP_EXHAUSTED. */
WEFT_NORETURN void guard_exhausted(void);

/* The calling thread's worker if it is in a callback, or NULL. */
struct worker *guard_current(void);

/* The instruction that a signal has interrupted. */
uintptr_t guard_program_counter(const ucontext_t *context);

/* Tries once to make `worker` leave its callback of that number. An event that counts and cannot be
 * undone leaves only if it is overdue. For the monitor. */
void guard_evict(struct worker *worker, uint64_t callback, bool is_overdue);

#endif
