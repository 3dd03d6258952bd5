/* What an arena takes its memory from: jemalloc, or under a sanitizer the malloc it watches. */
#ifndef MM_ALLOCATOR_H
#define MM_ALLOCATOR_H

#include <stdbool.h>
#include <stddef.h>

struct allocator;

/* Huge pages are much faster, but round the resident size up by megabytes. */
struct allocator *allocator_open(bool huge_pages);
void allocator_close(struct allocator *allocator);

void *allocator_take(struct allocator *allocator, size_t size);
void *allocator_take_zeroed(struct allocator *allocator, size_t size, size_t alignment);
void allocator_give(void *block, size_t size);

/* Returns freed pages to the system. */
void allocator_purge(struct allocator *allocator);

#endif
