/* Plain malloc, which the sanitizers can see into, with a list for freeing all at once. */
#include "mm/allocator.h"

#include <assert.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

struct tag {
    _Alignas(16) struct tag *next, *previous;
    struct allocator *allocator;
    void *start;
    size_t size;
};

struct allocator {
    pthread_mutex_t lock;
    struct tag ring;
    struct extent_watcher watcher;
};

bool allocator_welcome(void)
{
    return true;
}

struct allocator *allocator_open(bool huge_pages, const struct extent_watcher *watcher)
{
    (void)huge_pages;
    struct allocator *allocator = calloc(1, sizeof *allocator);
    if (!allocator)
        return NULL;
    if (watcher)
        allocator->watcher = *watcher;
    pthread_mutex_init(&allocator->lock, NULL);
    allocator->ring.next = allocator->ring.previous = &allocator->ring;
    return allocator;
}

void allocator_close(struct allocator *allocator)
{
    for (struct tag *tag = allocator->ring.next, *next = NULL; tag != &allocator->ring;
         tag = next) {
        next = tag->next;
        free(tag->start);
    }
    pthread_mutex_destroy(&allocator->lock);
    free(allocator);
}

static void *take_aligned(struct allocator *allocator, size_t size, size_t alignment)
{
    const size_t front = (sizeof(struct tag) + alignment - 1) / alignment * alignment;
    void *start = NULL;
    if (posix_memalign(&start, alignment, front + size))
        return NULL;
    if (allocator->watcher.mapped)
        allocator->watcher.mapped(allocator->watcher.context, start, front + size);
    struct tag *tag = (struct tag *)((char *)start + front) - 1;
    pthread_mutex_lock(&allocator->lock);
    *tag = (struct tag){allocator->ring.next, &allocator->ring, allocator, start, size};
    tag->next->previous = tag->previous->next = tag;
    pthread_mutex_unlock(&allocator->lock);
    return tag + 1;
}

void *allocator_take(struct allocator *allocator, size_t size)
{
    return take_aligned(allocator, size, 16);
}

void *allocator_take_zeroed(struct allocator *allocator, size_t size, size_t alignment)
{
    void *block = take_aligned(allocator, size, alignment);
    return block ? memset(block, 0, size) : NULL;
}

void allocator_give(void *block, size_t size)
{
    const struct tag *tag = (const struct tag *)block - 1;
    assert(tag->size == size); /* jemalloc relies on it */
    pthread_mutex_lock(&tag->allocator->lock);
    tag->next->previous = tag->previous;
    tag->previous->next = tag->next;
    pthread_mutex_unlock(&tag->allocator->lock);
    free(tag->start);
}

void allocator_purge(struct allocator *allocator)
{
    (void)allocator;
}
