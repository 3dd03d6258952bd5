#include "abm/steps/hand.h"

#include <inttypes.h>

#include "engine/kernel/worker.h"

enum { BLOCK_BYTES = 64 << 10 };

struct block {
    struct block *next;
    size_t size; /* with this header */
};

_Thread_local struct hand *this_hand;

struct hand *hand_of_observer(const char *function, bool changes)
{
    struct hand *hand = hand_for(function);
    HAND_CHECK(hand, hand->mode == MODE_OBSERVER,
               "%s is for the observer, in `init` or the step; an agent goes over a set with "
               "WEFT_FOR",
               function);
    if (changes) {
        hand_check_may_change(hand, function);
        HAND_CHECK(hand, hand->depth == 0,
                   "%s moves agents in memory, so it does not belong inside WEFT_FOR", function);
    }
    return hand;
}

int64_t hand_steps_to(const struct hand *hand, struct cell cell)
{
    return grid_steps(&hand->space->grid, hand->origin, cell);
}

void hand_fail_reach(const struct hand *hand, int64_t steps, const char *function)
{
    weft_fail(&hand->worker->handle,
              "%s goes %" PRId64 " %s from where the turn began, but the ask declares a reach of "
              "%" PRId64 "; declare more",
              function, steps, steps == 1 ? "patch" : "patches", hand->reach);
}

void hand_check_unconfined(const struct hand *hand, const char *what)
{
    HAND_CHECK(hand, !hand->is_confined,
               "%s may be anywhere, but the ask declares a reach of %" PRId64
               "; declare WEFT_ANYWHERE, or use weft_ask",
               what, hand->reach);
}

void *hand_resize(struct hand *hand, void *block, size_t size, size_t kept, size_t new_size)
{
    struct worker *worker = hand->worker;
    const enum place place = atomic_load_explicit(&worker->place, memory_order_relaxed);
    call_begin(&worker->handle);
    if (!kept)
        arena_free(&worker->arena, block, size);
    void *moved = arena_try(&worker->arena, new_size ? new_size : 1);
    if (!moved)
        guard_leave(worker, TRAP_LIMIT);
    if (kept) {
        memcpy(moved, block, kept);
        arena_free(&worker->arena, block, size);
    }
    worker_move(worker, place);
    return moved;
}

void hand_free(struct hand *hand, void *block, size_t size)
{
    struct worker *worker = hand->worker;
    const enum place place = atomic_load_explicit(&worker->place, memory_order_relaxed);
    call_begin(&worker->handle);
    arena_free(&worker->arena, block, size);
    worker_move(worker, place);
}

void *hand_grow(struct hand *hand, void *items, size_t *capacity, size_t count, size_t item_size)
{
    if (count <= *capacity)
        return items;
    const size_t size = *capacity * item_size;
    const size_t larger = count + *capacity / 2 + 16;
    items = hand_resize(hand, items, size, size, larger * item_size);
    *capacity = larger;
    return items;
}

void *hand_scratch(struct hand *hand, size_t size)
{
    if (size > hand->scratch_size) {
        void *old = hand->scratch;
        const size_t old_size = hand->scratch_size;
        size += size < 2 * old_size ? size / 4 : 0;
        hand->scratch = NULL; /* should there be no room */
        hand->scratch_size = 0;
        hand->scratch = hand_resize(hand, old, old_size, 0, size);
        hand->scratch_size = size;
    }
    return hand->scratch;
}

static void add_block(struct hand *hand, struct pouch *pouch, size_t room)
{
    struct block *block = pouch->spare_blocks;
    if (block && room <= BLOCK_BYTES - sizeof *block) {
        pouch->spare_blocks = block->next;
    } else {
        const size_t size = room + sizeof *block < BLOCK_BYTES ? BLOCK_BYTES : room + sizeof *block;
        block = hand_resize(hand, NULL, 0, 0, size);
        block->size = size;
    }
    block->next = pouch->blocks;
    pouch->blocks = block;
    pouch->cursor = (char *)(block + 1);
    pouch->end = (char *)block + block->size;
}

void *hand_borrow(struct hand *hand, struct pouch *pouch, size_t size)
{
    size = round_up(size, 8);
    if (UNLIKELY(size > (uintptr_t)pouch->end - (uintptr_t)pouch->cursor))
        add_block(hand, pouch, size);
    void *memory = pouch->cursor;
    pouch->cursor += size;
    return memory;
}

void hand_give_back(struct hand *hand, struct pouch *pouch)
{
    if (!pouch->blocks)
        return;
    while (pouch->blocks) {
        struct block *block = pouch->blocks;
        pouch->blocks = block->next;
        if (block->size == BLOCK_BYTES) {
            block->next = pouch->spare_blocks;
            pouch->spare_blocks = block;
        } else {
            arena_free(&hand->worker->arena, block, block->size);
        }
    }
    pouch->cursor = pouch->end = NULL;
}

void *hand_note(struct hand *hand, enum note_kind kind, size_t size)
{
    struct note *note = hand_borrow(hand, &hand->notes, sizeof *note + size);
    *note = (struct note){NULL, kind, size};
    *hand->last_note = note;
    hand->last_note = &note->next;
    return note + 1;
}
