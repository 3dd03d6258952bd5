/* Small arithmetic for inner loops, where `fmax` and `fmin` would be calls. */
#ifndef SCHEDULER_BALANCE_NUMBERS_H
#define SCHEDULER_BALANCE_NUMBERS_H

#include <stddef.h>
#include <stdint.h>

static inline double larger(double a, double b)
{
    return a > b ? a : b;
}

static inline double smaller(double a, double b)
{
    return a < b ? a : b;
}

static inline size_t fewer(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* A number below `limit`, from a linear congruential generator's high bits. */
static inline uint32_t draw_below(uint64_t *state, uint32_t limit)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)((*state >> 32) * limit >> 32);
}

#endif
