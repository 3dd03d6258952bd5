/* Ascending arrays of the points at which intervals start. */
#ifndef ABM_DEMOGRAPHY_BORDERS_H
#define ABM_DEMOGRAPHY_BORDERS_H

#include <stddef.h>

/* The last of `count` borders that is at or below `value`, or else 0. */
static inline size_t borders_find(const double *borders, size_t count, double value)
{
    size_t low = 0;
    while (count > 1) {
        const size_t half = count / 2;
        low += borders[low + half] <= value ? half : 0;
        count -= half;
    }
    return low;
}

/* Sorts, drops repeats, and returns how many are left. */
size_t borders_sort(double *borders, size_t count);

#endif
