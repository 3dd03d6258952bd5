#include "abm/demography/borders.h"

#include <stdlib.h>

static int compare(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

size_t borders_sort(double *borders, size_t count)
{
    qsort(borders, count, sizeof *borders, compare);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (kept == 0 || borders[i] != borders[kept - 1])
            borders[kept++] = borders[i];
    return kept;
}
