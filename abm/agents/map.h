/* A hash table from 64-bit keys to two numbers, in an LP's heap. Its changes enter the undo log.
 * All zeros is empty, and no key is 0. It has no order that anyone can see. */
#ifndef ABM_AGENTS_MAP_H
#define ABM_AGENTS_MAP_H

#include <weft/lp.h>

struct map_entry {
    uint64_t key;
    uint32_t region, index;
};

struct map {
    struct map_entry *entries;
    uint32_t count, capacity;
};

/* NULL if the key is not there. The pointer holds until the map next changes. */
const struct map_entry *map_find(const struct map *map, uint64_t key);

/* Adds the entry, or replaces the one with its key. */
void map_put(struct weft_lp *here, struct map *map, struct map_entry entry);
void map_remove(struct map *map, uint64_t key);

#endif
