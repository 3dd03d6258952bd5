#include "abm/steps/bodies.h"

#include <search.h>
#include <stdlib.h>

static bool is_after(const struct body *one, const struct body *other)
{
    return (uintptr_t)one->agent >= (uintptr_t)other->agent + other->size;
}

/* Bodies that overlap are equal. */
static int compare(const void *one, const void *other)
{
    return is_after(one, other) - is_after(other, one);
}

bool bodies_add(struct bodies *bodies, struct body body)
{
    struct body *copy = malloc(sizeof *copy);
    if (!copy)
        return false;
    *copy = body;
    struct body **node = tsearch(copy, &bodies->tree, compare);
    if (!node || *node != copy)
        free(copy);
    return node != NULL;
}

const struct body *bodies_around(const struct bodies *bodies, const void *address)
{
    struct body **node = tfind(&(struct body){.agent = address, .size = 1}, &bodies->tree, compare);
    return node ? *node : NULL;
}

void bodies_clear(struct bodies *bodies)
{
    tdestroy(bodies->tree, free);
    bodies->tree = NULL;
}
