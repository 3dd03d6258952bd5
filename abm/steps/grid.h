/* The geometry of a space, and its partitions. Constant, so for any thread. */
#ifndef ABM_STEPS_GRID_H
#define ABM_STEPS_GRID_H

#include <math.h>
#include <stdlib.h>

#include <weft/steps.h>

#include "mm/machine.h"

struct axis {
    int64_t size;
    double length;
    double half; /* a longer offset is shorter the other way round; infinite between walls */
    bool wraps;
};

/* Patches lie in order of y, then z, then x, so that a partition's are contiguous. */
struct grid {
    struct axis x, y, z;
    bool is_flat;
    uint32_t partitions;
    uint32_t shift; /* a partition has 1 << shift rows, and the last has any that are left too */
};

struct cell {
    int64_t x, y, z;
};

/* Offsets from `low` to `high`. */
struct span_of_cells {
    int64_t low, high;
};

HOT_INLINE double axis_offset(const struct axis *axis, double from, double to)
{
    const double offset = to - from;
    if (offset > axis->half)
        return offset - axis->length;
    return offset < -axis->half ? offset + axis->length : offset;
}

/* Of two ways that are equally long, the positive. */
HOT_INLINE int64_t axis_steps(const struct axis *axis, int64_t from, int64_t to)
{
    const int64_t steps = to - from;
    if (axis->wraps && 2 * steps > axis->size)
        return steps - axis->size;
    return axis->wraps && 2 * steps <= -axis->size ? steps + axis->size : steps;
}

/* False beyond a wall. */
HOT_INLINE bool axis_wrap_cell(const struct axis *axis, int64_t *at)
{
    if (LIKELY((uint64_t)*at < (uint64_t)axis->size))
        return true;
    *at %= axis->size;
    *at += *at < 0 ? axis->size : 0;
    return axis->wraps;
}

/* For a coordinate that is at most one size outside. */
HOT_INLINE int64_t axis_fold(const struct axis *axis, int64_t at)
{
    return at < 0 ? at + axis->size : at >= axis->size ? at - axis->size : at;
}

/* The offsets from `centre` of the cells within `steps`, each once and by its shortest way. */
HOT_INLINE struct span_of_cells axis_around(const struct axis *axis, int64_t centre, int64_t steps)
{
    const int64_t below = axis->wraps ? (axis->size - 1) / 2 : centre;
    const int64_t above = axis->size - 1 - below;
    return (struct span_of_cells){steps < below ? -steps : -below, steps < above ? steps : above};
}

HOT_INLINE bool axis_holds(const struct axis *axis, double at)
{
    return at >= 0 && at < axis->length;
}

HOT_INLINE bool grid_holds(const struct grid *grid, const struct weft_turtle *turtle)
{
    return axis_holds(&grid->x, turtle->x) && axis_holds(&grid->y, turtle->y) &&
           axis_holds(&grid->z, turtle->z);
}

HOT_INLINE struct cell cell_at(double x, double y, double z)
{
    return (struct cell){(int64_t)x, (int64_t)y, (int64_t)z};
}

HOT_INLINE size_t grid_index(const struct grid *grid, struct cell cell)
{
    return (size_t)((cell.y * grid->z.size + cell.z) * grid->x.size + cell.x);
}

HOT_INLINE struct cell grid_cell(const struct grid *grid, uint32_t index)
{
    const uint32_t width = (uint32_t)grid->x.size, depth = (uint32_t)grid->z.size;
    const uint32_t row = index / width;
    if (grid->is_flat)
        return (struct cell){index % width, row, 0};
    return (struct cell){index % width, row / depth, row % depth};
}

HOT_INLINE struct weft_vector grid_middle(const struct grid *grid, struct cell cell)
{
    return (struct weft_vector){(double)cell.x + 0.5, (double)cell.y + 0.5,
                                grid->is_flat ? 0 : (double)cell.z + 0.5};
}

/* With diagonal steps. */
HOT_INLINE int64_t grid_steps(const struct grid *grid, struct cell from, struct cell to)
{
    const int64_t x = labs(axis_steps(&grid->x, from.x, to.x));
    const int64_t y = labs(axis_steps(&grid->y, from.y, to.y));
    const int64_t z = labs(axis_steps(&grid->z, from.z, to.z));
    const int64_t flat = x > y ? x : y;
    return flat > z ? flat : z;
}

HOT_INLINE uint32_t grid_partition(const struct grid *grid, int64_t row)
{
    const uint32_t partition = (uint32_t)(row >> grid->shift);
    return partition < grid->partitions ? partition : grid->partitions - 1;
}

/* Past the last partition, the height. */
static inline uint32_t grid_first_row(const struct grid *grid, uint32_t partition)
{
    return partition < grid->partitions ? partition << grid->shift : (uint32_t)grid->y.size;
}

#endif
