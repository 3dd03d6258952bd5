/* The heap against a plain record of what each block should hold. */
#include <math.h>
#include <setjmp.h>

#include <weft/random.h>

#include "mm/commons.h"
#include "mm/heap.h"
#include "tests/support/arena.h"

enum { SLOTS = 40 };

struct user {
    struct weft_random random;
    struct slot {
        unsigned char *bytes;
        size_t size;
        unsigned char fill;
    } slots[SLOTS];
};

static struct heap *heap;

static void open_heap(void)
{
    open_arena();
    heap = heap_new(&arena, NULL, 0);
}

TestSuite(heap, .init = open_heap, .fini = close_arena);

static void check_filled(const unsigned char *bytes, size_t from, size_t to, unsigned char fill)
{
    for (size_t i = from; bytes && i < to; i++)
        if (bytes[i] != fill)
            cr_assert_fail("byte %zu is %d, not %d", i, bytes[i], fill);
}

static void step(struct user *user)
{
    struct slot *slot = &user->slots[weft_index(&user->random, SLOTS)];
    const size_t size = (size_t)(pow(weft_uniform(&user->random), 6) * 6000);
    if (slot->bytes && !heap_owns(heap, slot->bytes))
        cr_assert_fail("a live block is disowned");
    check_filled(slot->bytes, 0, slot->size, slot->fill);
    if (slot->bytes && weft_index(&user->random, 2)) {
        heap_free(heap, slot->bytes);
        if (heap_owns(heap, slot->bytes))
            cr_assert_fail("a freed block is owned");
        *slot = (struct slot){0};
        return;
    }
    unsigned char *bytes =
        slot->bytes ? heap_resize(heap, &arena, slot->bytes, size) : heap_alloc(heap, &arena, size);
    if (!bytes || (uintptr_t)bytes % 16)
        cr_assert_fail("no aligned block");
    check_filled(bytes, 0, size < slot->size ? size : slot->size, slot->fill);
    check_filled(bytes, slot->size, size, 0);
    *slot = (struct slot){bytes, size, (unsigned char)(1 + weft_index(&user->random, 255))};
    memset(bytes, slot->fill, size);
}

static void steps(struct user *user, int count)
{
    while (count--)
        step(user);
}

Test(heap, a_restore_brings_back_contents_and_addresses)
{
    struct user user = {.random = weft_random_stream(1, 0)};
    for (uint64_t round = 0; round < 400; round++) {
        if (round % 5 == 0)
            heap_trim(heap, &arena);
        const size_t size = heap_snapshot_size(heap);
        void *snapshot = malloc(size + 1);
        heap_save(heap, snapshot);

        struct user astray = user;
        astray.random = weft_random_stream(2, round);
        steps(&astray, 30);
        heap_restore(heap, snapshot, size);

        struct user first = user;
        steps(&first, 30);
        heap_restore(heap, snapshot, size);
        steps(&user, 30);
        for (size_t i = 0; i < SLOTS; i++)
            if (user.slots[i].bytes != first.slots[i].bytes)
                cr_assert_fail("a replay moved a block");
        free(snapshot);
    }
}

Test(heap, freed_memory_is_neither_copied_nor_kept)
{
    struct user user = {.random = weft_random_stream(3, 0)};
    steps(&user, 20000);
    cr_assert(arena.used < 10 * SLOTS * 6000 / 7);
    for (size_t i = 0; i < SLOTS; i++)
        if (user.slots[i].bytes)
            heap_free(heap, user.slots[i].bytes);
    cr_assert(heap_snapshot_size(heap) < 400);
    cr_assert(heap_can_trim(heap));
    heap_trim(heap, &arena);
    cr_assert(arena.used < 20000);
}

Test(heap, growing_by_a_little_takes_memory_in_proportion)
{
    void *block = heap_alloc(heap, &arena, 0);
    for (size_t size = 8; size <= 1 << 20; size += 8)
        block = heap_resize(heap, &arena, block, size);
    cr_assert(arena.used < 5 << 20);
}

Test(heap, the_limit_refuses_and_keeps_the_block)
{
    budget.limit = 1 << 20;
    char *block = heap_alloc(heap, &arena, 100);
    block[99] = 7;
    cr_assert_null(heap_resize(heap, &arena, block, 2 << 20));
    cr_assert_null(heap_alloc(heap, &arena, SIZE_MAX));
    cr_assert(heap_owns(heap, block) && block[99] == 7);
}

static jmp_buf escape;

static void jump_out(void)
{
    longjmp(escape, 1);
}

/* With stray words, small numbers and pointers into the heap, as a stale guest might leave. */
static void scribble(struct user *user)
{
    size_t size = 0;
    for (uint32_t i = 0; i < 30; i++) {
        uint64_t *words = heap_segment(heap, weft_index(&user->random, 4), &size);
        const uint64_t bits = weft_random_bits(&user->random);
        if (words)
            words[bits % (size / 8)] = i % 3 == 0 ? bits
                                       : i % 3 == 1
                                           ? bits >> 54
                                           : (uintptr_t)words + (bits >> 20) % size / 16 * 16 + 8;
    }
}

static void use_blindly(struct user user)
{
    for (int i = 0; i < 200; i++) {
        if (i % 20 == 0)
            scribble(&user);
        struct slot *slot = &user.slots[weft_index(&user.random, SLOTS)];
        const size_t size = weft_index(&user.random, 300);
        if (!slot->bytes || !heap_owns(heap, slot->bytes))
            slot->bytes = heap_alloc(heap, &arena, size);
        else if (i % 2)
            slot->bytes = heap_resize(heap, &arena, slot->bytes, size);
        else
            heap_free(heap, slot->bytes);
    }
}

static bool finds_damage(const struct user *user)
{
    if (setjmp(escape))
        return true;
    use_blindly(*user);
    return false;
}

Test(heap, damage_to_a_shared_heap_stays_inside_it)
{
    static struct commons commons;
    cr_assert(commons_open(&commons, 0, 0, jump_out));
    struct heap *neighbour = heap_new(&arena, &commons, 1);
    heap = heap_new(&arena, &commons, 0);
    struct user user = {.random = weft_random_stream(4, 0)};
    unsigned char *canaries[8];
    for (size_t i = 0; i < 8; i++) {
        canaries[i] = memset(heap_alloc(neighbour, &arena, 8000), 7, 8000);
        steps(&user, 20);
    }
    int found = 0;
    for (int round = 0; round < 3000; round++) {
        const size_t size = heap_snapshot_size(heap);
        void *snapshot = malloc(size);
        heap_save(heap, snapshot);
        found += finds_damage(&user);
        heap_restore(heap, snapshot, size);
        free(snapshot);
        steps(&user, 3);
    }
    cr_assert(found > 100);
    for (size_t i = 0; i < 8; i++)
        check_filled(canaries[i], 0, 8000, 7);
    commons_close(&commons);
}
