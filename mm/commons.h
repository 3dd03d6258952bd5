/* The memory that LPs can share: one range of pages, each with one owner, and its guest windows.
 *
 * The range is always open at `base`. A window is the same range again at other addresses, closed
 * until a page of it is opened. mprotect acts on the whole process, so this is what lets a guest's
 * touch trap while the owner's does not. Windows need the memory to be a file, which rules out
 * huge pages, so they are only reserved until commons_map_windows. Any thread may call these. */
#ifndef MM_COMMONS_H
#define MM_COMMONS_H

#include <pthread.h>

#include "mm/arena.h"

enum { NO_OWNER = UINT32_MAX, RUN_CLASSES = 128 };

struct commons {
    char *base;
    size_t size; /* a power of two */
    uint32_t page_shift;
    char *windows;
    uint32_t window_count;
    void (*damaged)(void); /* called when a heap finds its records overwritten; must not return */

    /* For each page, its owner plus 1. An entry changes only under that LP's lock, so it is a hint
     * until read again under it. */
    _Atomic uint32_t *owners;
    atomic_bool mapped; /* the windows; set after they are */

    OWN_LINE pthread_mutex_t lock; /* for the rest */
    size_t top;                    /* pages ever handed out */
    size_t room;                   /* the most that `top` may reach */
    uint32_t *links;               /* from the first page of a free run to the next, plus 1 */
    uint32_t free_runs[RUN_CLASSES];
};

/* Reserves room for about `bytes`, and up to `windows` windows: less of either if address space is
 * short. False if even the least is refused. */
bool commons_open(struct commons *commons, size_t bytes, uint32_t windows, void (*damaged)(void));
void commons_close(struct commons *commons);

/* Whole pages for `owner`, counted against the arena's budget, or NULL. It rounds *size up. */
void *commons_take(struct commons *commons, struct arena *arena, size_t *size, uint32_t owner);
void commons_give(struct commons *commons, struct arena *arena, void *pages, size_t size);

/* Nobody may write to the range meanwhile. After false, errno has the cause and the windows
 * cannot be used. */
bool commons_map_windows(struct commons *commons);

/* Opens or closes whole pages of a window. It fails when the process has too many mappings. */
bool commons_protect(const struct commons *commons, uint32_t window, size_t offset, size_t size,
                     bool open);

static inline char *commons_window(const struct commons *commons, uint32_t window)
{
    return commons->windows + window * commons->size;
}

static inline size_t commons_page(const struct commons *commons)
{
    return (size_t)1 << commons->page_shift;
}

static inline uint32_t commons_owner(const struct commons *commons, size_t offset)
{
    return atomic_load_explicit(&commons->owners[offset >> commons->page_shift],
                                memory_order_relaxed) -
           1;
}

static inline bool commons_in_window(const struct commons *commons, const void *address)
{
    return (uintptr_t)address - (uintptr_t)commons->windows < commons->window_count * commons->size;
}

/* The place in the range of an address at `base` or in a window. Otherwise `size` or more. */
static inline size_t commons_offset(const struct commons *commons, const void *address)
{
    if (commons_in_window(commons, address))
        return ((uintptr_t)address - (uintptr_t)commons->windows) & (commons->size - 1);
    return (uintptr_t)address - (uintptr_t)commons->base;
}

#endif
