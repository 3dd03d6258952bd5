/* The ids that a file gives its regions. They are added during `setup`, and then only read. */
#ifndef ABM_TOPOLOGY_NAMES_H
#define ABM_TOPOLOGY_NAMES_H

#include <weft/topology.h>

struct names {
    struct weft_setup *setup;
    const char **texts; /* by region */
    uint32_t *slots;    /* a hash table of twice the capacity; each holds a region + 1, or 0 */
    uint32_t count, capacity;
};

struct names *names_new(struct weft_setup *setup);

/* WEFT_NOWHERE if there is none. */
uint32_t names_find(const struct names *names, const char *text);

/* The region of that name, which is the next if the name is new. The text must last. */
uint32_t names_add(struct names *names, const char *text);

/* The digits of a number, as a name that lasts as long as the run. */
const char *number_name(struct weft_setup *setup, uint32_t number);

/* Reads all of `text` as up to 18 digits. */
bool whole_number(const char *text, uint64_t *value);

#endif
