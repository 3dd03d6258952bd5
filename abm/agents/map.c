/* Linear probing, at most three quarters full. */
#include "abm/agents/map.h"

#include "mm/undo.h"

enum { FIRST_CAPACITY = 4 };

static uint32_t start_of(const struct map *map, uint64_t key)
{
    key *= UINT64_C(0x9e3779b97f4a7c15);
    return (uint32_t)((key ^ key >> 29) * UINT64_C(0xbf58476d1ce4e5b9) >> 32) & (map->capacity - 1);
}

/* The key's entry, or the empty one where it belongs. */
static struct map_entry *seek(const struct map *map, uint64_t key)
{
    uint32_t at = start_of(map, key);
    while (map->entries[at].key && map->entries[at].key != key)
        at = (at + 1) & (map->capacity - 1);
    return &map->entries[at];
}

const struct map_entry *map_find(const struct map *map, uint64_t key)
{
    const struct map_entry *entry = map->count ? seek(map, key) : NULL;
    return entry && entry->key ? entry : NULL;
}

static void grow(struct weft_lp *here, struct map *map)
{
    const struct map old = *map;
    WEFT_CHECK(here, old.capacity <= UINT32_MAX / 2, "a region knows of too many agents");
    UNDO_KEEP(*map);
    map->capacity = old.capacity ? 2 * old.capacity : FIRST_CAPACITY;
    map->entries = weft_malloc(here, map->capacity * sizeof(struct map_entry));
    for (uint32_t i = 0; i < old.capacity; i++)
        if (old.entries[i].key)
            *seek(map, old.entries[i].key) = old.entries[i];
    weft_free(here, old.entries);
}

void map_put(struct weft_lp *here, struct map *map, struct map_entry entry)
{
    if (!map_find(map, entry.key)) {
        if (map->count == map->capacity / 4 * 3)
            grow(here, map);
        UNDO_SET(map->count, map->count + 1);
    }
    struct map_entry *place = seek(map, entry.key);
    UNDO_SET(*place, entry);
}

/* Later entries of the run move back, so that no gap hides them. */
void map_remove(struct map *map, uint64_t key)
{
    const struct map_entry *found = map_find(map, key);
    if (!found)
        return;
    const uint32_t mask = map->capacity - 1;
    uint32_t gap = (uint32_t)(found - map->entries);
    for (uint32_t at = (gap + 1) & mask; map->entries[at].key; at = (at + 1) & mask) {
        if (((at - start_of(map, map->entries[at].key)) & mask) >= ((at - gap) & mask)) {
            UNDO_SET(map->entries[gap], map->entries[at]);
            gap = at;
        }
    }
    UNDO_SET(map->entries[gap].key, 0);
    UNDO_SET(map->count, map->count - 1);
}
