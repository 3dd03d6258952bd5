/* Agents by their addresses, for the audit. For one thread. */
#ifndef ABM_STEPS_BODIES_H
#define ABM_STEPS_BODIES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct body {
    const char *agent;
    size_t size;
    const struct stock *stock;
    uint64_t turn; /* in which it was born, or 0 if it is in its stock */
};

/* All zeros is none. */
struct bodies {
    void *tree;
};

/* False when memory is out. */
bool bodies_add(struct bodies *bodies, struct body body);

/* The one that holds the address, or NULL. */
const struct body *bodies_around(const struct bodies *bodies, const void *address);

void bodies_clear(struct bodies *bodies);

#endif
