/* A growing array in an LP's heap, whose changes enter the undo log. All zeros is empty. */
#ifndef ABM_AGENTS_LIST_H
#define ABM_AGENTS_LIST_H

#include <weft/lp.h>

struct list {
    void *items;
    uint32_t count, capacity;
};

/* Returns the space of the new item, for the caller to fill. */
void *list_insert(struct weft_lp *here, struct list *list, uint32_t index, size_t item_size);
void list_remove(struct list *list, uint32_t index, size_t item_size);

/* The order of the others changes. */
void list_remove_fast(struct list *list, uint32_t index, size_t item_size);

#endif
