#include "engine/state/hooks.h"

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

void weft_hook_nothing(void)
{
}
