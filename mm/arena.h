/* Worker memory, counted against the run's limit.
 *
 * One thread at a time may use an arena. A block may be freed through any arena of the same
 * budget. Closing an arena frees all that came from it, so the arenas of a run close together. */
#ifndef MM_ARENA_H
#define MM_ARENA_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#include "mm/allocator.h"
#include "mm/machine.h"

enum { AMPLE_ROOM = 64 << 20 };

struct budget {
    OWN_LINE _Atomic int64_t used; /* orders nothing; each arena's part lags by one step at most */
    OWN_LINE int64_t limit;
    atomic_bool is_ample; /* AMPLE_ROOM was left at the last step; it orders nothing */
    int64_t sharers;      /* the workers, or 1 */
    int64_t slack;        /* freed bytes that one arena may keep from the system */
    atomic_int refusal;   /* the errno with which the system last refused, or 0; orders nothing */
};

struct arena {
    struct allocator *allocator;
    struct budget *budget;
    int64_t used, declared, peak; /* these drift when blocks are freed through other arenas */
    void (*exhausted)(void);      /* called when the system has no memory; must not return */
};

/* The watcher may be NULL. */
bool arena_open(struct arena *arena, struct budget *budget, void (*exhausted)(void),
                const struct extent_watcher *watcher);
void arena_close(struct arena *arena);

/* For what the engine cannot do without: it may pass the limit. Aligned to 16 bytes. */
void *arena_alloc(struct arena *arena, size_t size);

/* NULL if the block would pass the limit, or the system has no memory. */
void *arena_try(struct arena *arena, size_t size);

/* As arena_try, but zero, untouched and aligned as OWN_LINE needs. It lasts as the arena does. */
void *arena_try_zeroed(struct arena *arena, size_t size);

void arena_free(struct arena *arena, void *block, size_t size);

/* For memory that comes from elsewhere but counts against the limit. */
bool arena_fits(const struct arena *arena, size_t size);
void arena_count(struct arena *arena, int64_t bytes);

/* Makes room for `count` items in an array of `*capacity`, keeping the first `kept`. */
void *arena_grow(struct arena *arena, void *items, size_t *capacity, size_t kept, size_t count,
                 size_t item_size);

/* Lets a failure be blamed on the system, and not on the limit. Returns false. */
static inline bool budget_refused(struct budget *budget, int error)
{
    atomic_store_explicit(&budget->refusal, error, memory_order_relaxed);
    return false;
}

/* One worker's share of the memory in use. */
static inline int64_t budget_share(const struct budget *budget)
{
    return atomic_load_explicit(&budget->used, memory_order_relaxed) / budget->sharers;
}

static inline int64_t budget_room(const struct budget *budget)
{
    return budget->limit - atomic_load_explicit(&budget->used, memory_order_relaxed);
}

/* For the path of every event. Far from the limit it reads no line that other workers write. */
static inline bool budget_allows(const struct budget *budget, size_t size)
{
    if (LIKELY(size < AMPLE_ROOM / 2 &&
               atomic_load_explicit(&budget->is_ample, memory_order_relaxed)))
        return true;
    return budget_room(budget) >= (int64_t)size;
}

#endif
