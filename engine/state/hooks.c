#include "engine/state/hooks.h"

#include <weft/random.h>

#include "mm/undo.h"

void weft_hook_store1(const void *address)
{
    undo_note(address, 1);
}

void weft_hook_store2(const void *address)
{
    undo_note(address, 2);
}

void weft_hook_store4(const void *address)
{
    undo_note(address, 4);
}

void weft_hook_store8(const void *address)
{
    undo_note(address, 8);
}

void weft_hook_store16(const void *address)
{
    undo_note(address, 16);
}

void weft_hook_store(const void *address, size_t size)
{
    undo_note(address, size);
}

__attribute__((noinline)) static uint64_t draw_from_other(struct weft_random *random)
{
    undo_note(random, sizeof *random);
    return weft_random_bits(random);
}

uint64_t weft_hook_random_bits_(struct weft_random *random)
{
    if (LIKELY((uintptr_t)random == this_undo.random.start))
        return weft_random_bits(random);
    return draw_from_other(random);
}

void weft_hook_nothing(void)
{
}
