/* An arena for tests of the layers below the engine. */
#ifndef TESTS_SUPPORT_ARENA_H
#define TESTS_SUPPORT_ARENA_H

#include <stdlib.h>

#include <criterion/criterion.h>

#include "mm/arena.h"

static struct budget budget = {.limit = INT64_C(1) << 32, .sharers = 1, .slack = 1 << 20};
static struct arena arena;

static inline void open_arena(void)
{
    cr_assert(arena_open(&arena, &budget, abort, NULL));
}

static inline void close_arena(void)
{
    arena_close(&arena);
}

#endif
