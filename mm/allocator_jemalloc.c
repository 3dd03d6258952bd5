/* A jemalloc arena of our own. */
#include "mm/allocator.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

#include <jemalloc/jemalloc.h>

/* jemalloc maps ever larger extents, the first of just this size. So small runs stay small. */
enum { HUGE_PAGE = 2 << 20 };

/* What a thread's first call may map: an arena's records, its first extent and an index to it. */
enum { WELCOME_BYTES = 10 << 20 };

struct allocator {
    extent_hooks_t hooks; /* first, so that a hook finds the rest */
    extent_hooks_t *usual;
    struct extent_watcher watcher;
    unsigned index;
    int flags;
    bool huge_pages, is_closing;
};

/* jemalloc 5.3 crashes, where it should return NULL, if it cannot map what a new thread needs. The
 * lock keeps two threads from counting on the same room. */
bool allocator_welcome(void)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    void *room = mmap(NULL, WELCOME_BYTES, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    void *block = room != MAP_FAILED && munmap(room, WELCOME_BYTES) == 0
                      ? mallocx(1, MALLOCX_TCACHE_NONE)
                      : NULL;
    pthread_mutex_unlock(&lock);
    if (!block)
        return false;
    dallocx(block, MALLOCX_TCACHE_NONE);
    return true;
}

static int control(unsigned index, const char *verb, void *old, size_t size)
{
    char name[64];
    (void)snprintf(name, sizeof name, "arena.%u.%s", index, verb);
    return mallctl(name, old, old ? &size : NULL, NULL, 0);
}

static void *map_extent(extent_hooks_t *hooks, void *wanted, size_t size, size_t alignment,
                        bool *zero, bool *commit, unsigned index)
{
    const struct allocator *allocator = (const struct allocator *)hooks;
    const bool is_huge = allocator->huge_pages && size > HUGE_PAGE;
    if (is_huge && !wanted && alignment < HUGE_PAGE)
        alignment = HUGE_PAGE;
    void *extent =
        allocator->usual->alloc(allocator->usual, wanted, size, alignment, zero, commit, index);
    if (extent && is_huge)
        (void)madvise(extent, size, MADV_HUGEPAGE); /* only a hint */
    if (extent && allocator->watcher.mapped)
        allocator->watcher.mapped(allocator->watcher.context, extent, size);
    return extent;
}

/* jemalloc would keep the addresses of a destroyed arena's own records for ever, and a process that
 * makes many runs would reach the system's limit on mappings. True declines. */
static bool unmap_extent(extent_hooks_t *hooks, void *extent, size_t size, bool is_committed,
                         unsigned index)
{
    const struct allocator *allocator = (const struct allocator *)hooks;
    if (allocator->is_closing)
        return munmap(extent, size) != 0;
    return allocator->usual->dalloc(allocator->usual, extent, size, is_committed, index);
}

/* When mmap fails jemalloc turns to sbrk, whose memory unmap_extent could not give back. */
static void forbid_sbrk(unsigned index)
{
    char name[64];
    (void)snprintf(name, sizeof name, "arena.%u.dss", index);
    const char *setting = "disabled";
    (void)mallctl(name, NULL, NULL, &setting, sizeof(const char *));
}

struct allocator *allocator_open(bool huge_pages, const struct extent_watcher *watcher)
{
    struct allocator *allocator = calloc(1, sizeof *allocator);
    if (!allocator || control(0, "extent_hooks", &allocator->usual, sizeof(extent_hooks_t *))) {
        free(allocator);
        return NULL;
    }
    allocator->huge_pages = huge_pages;
    if (watcher)
        allocator->watcher = *watcher;
    allocator->hooks = *allocator->usual;
    allocator->hooks.alloc = map_extent;
    allocator->hooks.dalloc = unmap_extent;

    extent_hooks_t *hooks = &allocator->hooks;
    size_t size = sizeof allocator->index;
    if (mallctl("arenas.create", &allocator->index, &size, &hooks, sizeof(extent_hooks_t *))) {
        free(allocator);
        return NULL;
    }
    forbid_sbrk(allocator->index);
    /* A thread cache would keep blocks of an arena that is destroyed. */
    allocator->flags = MALLOCX_ARENA(allocator->index) | MALLOCX_TCACHE_NONE;
    return allocator;
}

void allocator_close(struct allocator *allocator)
{
    allocator->is_closing = true;
    if (control(allocator->index, "destroy", NULL, 0) == 0)
        free(allocator); /* otherwise jemalloc still points to the hooks */
}

/* jemalloc leaves a size of 0 undefined. */
void *allocator_take(struct allocator *allocator, size_t size)
{
    return mallocx(size + !size, allocator->flags | MALLOCX_LG_ALIGN(4));
}

void *allocator_take_zeroed(struct allocator *allocator, size_t size, size_t alignment)
{
    return mallocx(size, allocator->flags | MALLOCX_ZERO | __builtin_ctzl(alignment));
}

void allocator_give(void *block, size_t size)
{
    sdallocx(block, size + !size, MALLOCX_TCACHE_NONE | MALLOCX_LG_ALIGN(4));
}

void allocator_purge(struct allocator *allocator)
{
    (void)control(allocator->index, "purge", NULL, 0);
}
