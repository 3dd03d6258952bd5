/* The working memory of a review: one block, used as a stack and kept between reviews, because
 * touching fresh pages would cost more than the review does. Each user says how much it takes, so
 * taking cannot fail. Pass it by value to get back, on return, what the callee took. */
#ifndef SCHEDULER_BALANCE_SCRATCH_H
#define SCHEDULER_BALANCE_SCRATCH_H

#include <assert.h>
#include <stddef.h>
#include <string.h>

/* The padding covers the alignment of all the arrays that exist at once. */
enum { SCRATCH_ALIGNMENT = 16, SCRATCH_PADDING = 4096 };

struct scratch {
    char *next;
    size_t left;
};

static inline void *scratch_take(struct scratch *scratch, size_t count, size_t size)
{
    const size_t bytes = (count * size / SCRATCH_ALIGNMENT + 1) * SCRATCH_ALIGNMENT;
    assert(bytes <= scratch->left);
    void *taken = scratch->next;
    scratch->next += bytes;
    scratch->left -= bytes;
    return taken;
}

static inline void *scratch_zeros(struct scratch *scratch, size_t count, size_t size)
{
    return memset(scratch_take(scratch, count, size), 0, count * size);
}

#endif
