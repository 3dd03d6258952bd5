#include "mm/arena.h"

#include <errno.h>

enum {
    DECLARE_STEP = 32 << 10,   /* keeps the budget's cache line quiet */
    HUGE_PAGE_SLACK = 4 << 20, /* with less, a half-used huge page could pass the limit */
};

bool arena_open(struct arena *arena, struct budget *budget, void (*exhausted)(void),
                const struct extent_watcher *watcher)
{
    *arena = (struct arena){
        .allocator = allocator_open(budget->slack >= HUGE_PAGE_SLACK, watcher),
        .budget = budget,
        .exhausted = exhausted,
    };
    return arena->allocator || budget_refused(budget, ENOMEM);
}

void arena_close(struct arena *arena)
{
    if (arena->allocator)
        allocator_close(arena->allocator);
    arena->allocator = NULL;
}

/* Of two at once the staler may win, so the last to write looks again. */
static void declare(struct budget *budget, int64_t change)
{
    atomic_fetch_add(&budget->used, change);
    for (;;) {
        const bool is_ample = budget->limit - atomic_load(&budget->used) >= AMPLE_ROOM;
        if (atomic_load(&budget->is_ample) == is_ample)
            return;
        atomic_store(&budget->is_ample, is_ample);
    }
}

void arena_count(struct arena *arena, int64_t bytes)
{
    arena->used += bytes;
    const int64_t change = arena->used - arena->declared;
    if (change > -DECLARE_STEP && change < DECLARE_STEP)
        return;
    declare(arena->budget, change);
    arena->declared = arena->used;

    if (arena->peak - arena->used > arena->budget->slack) {
        allocator_purge(arena->allocator);
        arena->peak = arena->used;
    } else if (arena->used > arena->peak) {
        arena->peak = arena->used;
    }
}

static void *counted(struct arena *arena, void *block, size_t size)
{
    if (block)
        arena_count(arena, (int64_t)size);
    else
        budget_refused(arena->budget, ENOMEM);
    return block;
}

bool arena_fits(const struct arena *arena, size_t size)
{
    const int64_t room = budget_room(arena->budget);
    return room >= 0 && size <= (uint64_t)room;
}

void *arena_alloc(struct arena *arena, size_t size)
{
    void *block = counted(arena, allocator_take(arena->allocator, size), size);
    if (!block)
        arena->exhausted();
    return block;
}

void *arena_try(struct arena *arena, size_t size)
{
    return arena_fits(arena, size) ? counted(arena, allocator_take(arena->allocator, size), size)
                                   : NULL;
}

void *arena_try_zeroed(struct arena *arena, size_t size)
{
    if (!arena_fits(arena, size))
        return NULL;
    const size_t alignment = 2 * (size_t)CACHE_LINE;
    return counted(arena, allocator_take_zeroed(arena->allocator, size ? size : 1, alignment),
                   size);
}

void arena_free(struct arena *arena, void *block, size_t size)
{
    if (!block)
        return;
    allocator_give(block, size);
    arena_count(arena, -(int64_t)size);
}

void *arena_grow(struct arena *arena, void *items, size_t *capacity, size_t kept, size_t count,
                 size_t item_size)
{
    if (count <= *capacity)
        return items;
    const size_t larger = count + count / 2 + 2;
    void *moved = arena_alloc(arena, larger * item_size);
    if (kept)
        memcpy(moved, items, kept * item_size);
    arena_free(arena, items, *capacity * item_size);
    *capacity = larger;
    return moved;
}
