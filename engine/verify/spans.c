#include "engine/verify/spans.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

/* Even an empty span has its first byte to itself. */
static bool is_after(const struct span *one, const struct span *other)
{
    return one->start >= other->start + (other->size ? other->size : 1);
}

int spans_compare(const void *one, const void *other)
{
    return is_after(one, other) - is_after(other, one);
}

bool spans_add(struct spans *spans, const struct span *item, size_t size)
{
    void *copy = malloc(size);
    if (!copy)
        return false;
    memcpy(copy, item, size);
    void **node = NULL;
    while ((node = tsearch(copy, &spans->tree, spans_compare)) && *node != copy)
        spans_remove(spans, *node);
    if (!node)
        free(copy);
    return node != NULL;
}

void *spans_around(struct spans *spans, const void *address)
{
    const struct span key = {(uintptr_t)address, 1};
    if (!spans->recent || spans_compare(&key, spans->recent) != 0) {
        struct span **node = tfind(&key, &spans->tree, spans_compare);
        spans->recent = node ? *node : NULL;
    }
    return spans->recent;
}

/* A node of the tree begins with its item. */
void *spans_any(const struct spans *spans)
{
    return spans->tree ? *(void **)spans->tree : NULL;
}

void spans_remove(struct spans *spans, void *item)
{
    if (item)
        tdelete(item, &spans->tree, spans_compare);
    free(item);
    spans->recent = NULL;
}

void spans_clear(struct spans *spans)
{
    tdestroy(spans->tree, free);
    *spans = (struct spans){0};
}
