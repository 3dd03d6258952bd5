/* What an arena takes its memory from: jemalloc, or under a sanitizer the malloc it watches. */
#ifndef MM_ALLOCATOR_H
#define MM_ALLOCATOR_H

#include <stdbool.h>
#include <stddef.h>

struct allocator;

/* Is told of memory that is new from the system, before any of it is handed out: each extent that
 * jemalloc maps, or under a sanitizer each block. It runs inside the allocator, on any thread that
 * uses it and already during allocator_open, so it must not allocate or take a lock. */
struct extent_watcher {
    void (*mapped)(void *context, void *start, size_t size);
    void *context; /* must outlive the allocator */
};

/* Sets the allocator up for the calling thread, before its first allocation of any kind. After
 * false, which means that the system has no room for that, the thread must not allocate. */
bool allocator_welcome(void);

/* Huge pages are much faster, but round the resident size up by megabytes. The watcher is copied,
 * and may be NULL. */
struct allocator *allocator_open(bool huge_pages, const struct extent_watcher *watcher);
void allocator_close(struct allocator *allocator);

void *allocator_take(struct allocator *allocator, size_t size);
void *allocator_take_zeroed(struct allocator *allocator, size_t size, size_t alignment);
void allocator_give(void *block, size_t size);

/* Returns freed pages to the system. */
void allocator_purge(struct allocator *allocator);

#endif
