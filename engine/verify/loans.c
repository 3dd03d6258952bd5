#include "engine/verify/loans.h"

#include <search.h>
#include <stdint.h>
#include <stdlib.h>

/* Blocks that overlap are equal. Even an empty one has its first byte to itself. */
static bool is_after(const struct loan *one, const struct loan *other)
{
    return (uintptr_t)one->block >= (uintptr_t)other->block + (other->size ? other->size : 1);
}

static int compare(const void *one, const void *other)
{
    return is_after(one, other) - is_after(other, one);
}

bool loans_add(struct loans *loans, struct loan loan)
{
    struct loan *copy = malloc(sizeof *copy);
    if (!copy)
        return false;
    *copy = loan;
    struct loan **node = tsearch(copy, &loans->tree, compare);
    if (node && *node == copy)
        return true;
    /* The one in its place was freed where nobody saw it, as by getline. */
    if (node)
        **node = loan;
    free(copy);
    return node != NULL;
}

struct loan *loans_around(struct loans *loans, const void *address)
{
    const struct loan key = {.block = (void *)address};
    if (!loans->recent || compare(&key, loans->recent) != 0) {
        struct loan **node = tfind(&key, &loans->tree, compare);
        loans->recent = node ? *node : NULL;
    }
    return loans->recent;
}

/* A node of the tree begins with its item. */
struct loan *loans_any(const struct loans *loans)
{
    return loans->tree ? *(struct loan **)loans->tree : NULL;
}

void loans_remove(struct loans *loans, struct loan *loan)
{
    if (loan)
        tdelete(loan, &loans->tree, compare);
    free(loan);
    loans->recent = NULL;
}
