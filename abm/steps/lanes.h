/* The loops that are vectorised, in one version for each instruction set. All versions do the same
 * operations on each value, in the same order, and so give the same bits. For any thread. */
#ifndef ABM_STEPS_LANES_H
#define ABM_STEPS_LANES_H

#include "abm/steps/hand.h"

/* The slots from `first` to before `end`. */
struct run_of_slots {
    uint32_t first, end;
};

struct sieve {
    const struct grid *grid;
    const struct herd *herd;
    struct weft_vector centre;
    double radius_squared;
    uintptr_t skipped; /* the centre's own slot */
};

/* One row of a diffusion. `out` may be `row`, and `old` may be one of those beside it. */
struct mixture {
    double *out;
    double *old; /* gets the row's old values, unless it is NULL */
    const double *row;
    const double *beside[8]; /* the rows around it; 2 of them in a flat space */
    size_t beside_count, length;
    double own, other; /* the weights of a patch and of each of its neighbours */
    bool wraps;
};

struct block_totals {
    double sum, minimum, maximum;
};

struct lanes {
    /* Adds the turtles of the runs that are within the radius. The shelf has room for all. */
    void (*sift)(const struct sieve *sieve, const struct run_of_slots *runs, size_t run_count,
                 struct shelf *shelf);
    void (*mix)(const struct mixture *mixture);
    struct block_totals (*add_up)(const double *values, size_t count);
};

extern const struct lanes LANES_SCALAR;
#if defined(__x86_64__)
extern const struct lanes LANES_AVX2, LANES_AVX512;
#endif

/* Whether the point is within the radius. */
HOT_INLINE bool sieve_passes(const struct sieve *sieve, double x, double y, double z,
                             struct weft_vector *offset)
{
    offset->x = axis_offset(&sieve->grid->x, sieve->centre.x, x);
    offset->y = axis_offset(&sieve->grid->y, sieve->centre.y, y);
    offset->z = axis_offset(&sieve->grid->z, sieve->centre.z, z);
    return offset->x * offset->x + offset->y * offset->y + offset->z * offset->z <=
           sieve->radius_squared;
}

#endif
