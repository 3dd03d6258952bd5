#include "abm/agents/list.h"

#include "mm/undo.h"

void *list_insert(struct weft_lp *here, struct list *list, uint32_t index, size_t item_size)
{
    UNDO_KEEP(*list);
    if (list->count == list->capacity) {
        WEFT_CHECK(here, list->count < INT32_MAX, "a list of an agent or a region is full");
        list->capacity += list->capacity / 2 + 1;
        list->items = weft_realloc(here, list->items, list->capacity * item_size);
    }
    char *item = (char *)list->items + index * item_size;
    const size_t later = (list->count++ - index) * item_size;
    undo_keep(item, later + item_size);
    memmove(item + item_size, item, later);
    return item;
}

void list_remove(struct list *list, uint32_t index, size_t item_size)
{
    char *item = (char *)list->items + index * item_size;
    UNDO_SET(list->count, list->count - 1);
    const size_t later = (list->count - index) * item_size;
    undo_keep(item, later);
    memmove(item, item + item_size, later);
}

void list_remove_fast(struct list *list, uint32_t index, size_t item_size)
{
    char *items = list->items;
    UNDO_SET(list->count, list->count - 1);
    undo_keep(items + index * item_size, item_size);
    memmove(items + index * item_size, items + list->count * item_size, item_size);
}
