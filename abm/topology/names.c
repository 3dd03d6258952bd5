#include "abm/topology/names.h"

#include <stdio.h>
#include <stdlib.h>
#include <xxhash.h>

#include "abm/topology/topology.h"

enum { FIRST_CAPACITY = 64, MAX_DIGITS = 18 };

static uint32_t *slot_for(const struct names *names, const char *text)
{
    const size_t mask = 2 * (size_t)names->capacity - 1;
    size_t place = XXH3_64bits(text, strlen(text)) & mask;
    while (names->slots[place] && strcmp(names->texts[names->slots[place] - 1], text) != 0)
        place = (place + 1) & mask;
    return &names->slots[place];
}

static void reserve(struct names *names, uint32_t capacity)
{
    const char **old = names->texts;
    names->texts = weft_setup_alloc(names->setup, capacity * sizeof *names->texts);
    names->slots = weft_setup_alloc(names->setup, 2 * sizeof *names->slots * capacity);
    names->capacity = capacity;
    for (uint32_t region = 0; region < names->count; region++) {
        names->texts[region] = old[region];
        *slot_for(names, old[region]) = region + 1;
    }
}

struct names *names_new(struct weft_setup *setup)
{
    struct names *names = weft_setup_alloc(setup, sizeof *names);
    *names = (struct names){.setup = setup};
    reserve(names, FIRST_CAPACITY);
    return names;
}

uint32_t names_find(const struct names *names, const char *text)
{
    return *slot_for(names, text) - 1;
}

uint32_t names_add(struct names *names, const char *text)
{
    if (names->count == names->capacity)
        reserve(names, 2 * names->capacity);
    uint32_t *slot = slot_for(names, text);
    if (!*slot) {
        names->texts[names->count++] = text;
        *slot = names->count;
    }
    return *slot - 1;
}

const char *number_name(struct weft_setup *setup, uint32_t number)
{
    enum { SIZE = sizeof "4294967295" };
    char *name = weft_setup_alloc(setup, SIZE);
    snprintf(name, SIZE, "%u", number);
    return name;
}

/* What follows the digits, or NULL if there are none or too many. */
static const char *read_digits(const char *text, uint64_t *value)
{
    const size_t digits = strspn(text, "0123456789");
    if (digits == 0 || digits > MAX_DIGITS)
        return NULL;
    *value = strtoull(text, NULL, 10);
    return text + digits;
}

bool whole_number(const char *text, uint64_t *value)
{
    const char *rest = read_digits(text, value);
    return rest && !*rest;
}

const char *weft_topology_name(const struct weft_topology *topology, uint32_t region)
{
    return HAS_REGION(topology, region) && topology->names ? topology->names->texts[region] : NULL;
}

uint32_t weft_topology_find(const struct weft_topology *topology, const char *name)
{
    const struct weft_shape *shape = &topology->shape;
    if (topology->names)
        return names_find(topology->names, name);
    uint64_t x = 0, y = 0;
    const char *rest = read_digits(name, &x);
    if (rest && !*rest)
        return x < shape->regions ? (uint32_t)x : WEFT_NOWHERE;
    if (rest && *rest == ',' && topology_is_grid(topology) && whole_number(rest + 1, &y) &&
        x < shape->width && y < shape->height)
        return (uint32_t)(y * shape->width + x);
    return WEFT_NOWHERE;
}
