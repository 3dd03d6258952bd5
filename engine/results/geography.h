/* Where the LPs lie and which of them maps show. Constant once planned, so for any thread. */
#ifndef ENGINE_RESULTS_GEOGRAPHY_H
#define ENGINE_RESULTS_GEOGRAPHY_H

#include <stdbool.h>
#include <stdint.h>

enum { MAP_CELLS = 1 << 16, MAP_EDGES = 40000 };

#define NOT_SHOWN UINT32_MAX

/* Every stride-th column and row of the regions. What is not a grid is one row. The regions that
 * are shown have slots, in order of number. */
struct lattice {
    uint32_t width, height, stride;
};

static inline uint32_t lattice_columns(struct lattice lattice)
{
    return (lattice.width - 1) / lattice.stride + 1;
}

static inline uint32_t lattice_slots(struct lattice lattice)
{
    return lattice_columns(lattice) * ((lattice.height - 1) / lattice.stride + 1);
}

/* The finest with at most MAP_CELLS slots. */
static inline struct lattice lattice_thinned(uint32_t width, uint32_t height)
{
    struct lattice lattice = {width, height, 1};
    while (lattice_slots(lattice) > MAP_CELLS)
        lattice.stride++;
    return lattice;
}

static inline uint32_t lattice_region(struct lattice lattice, uint32_t slot)
{
    const uint32_t columns = lattice_columns(lattice);
    return (slot / columns * lattice.width + slot % columns) * lattice.stride;
}

/* NOT_SHOWN also for an LP beyond the regions. */
static inline uint32_t lattice_slot(struct lattice lattice, uint32_t lp)
{
    if (lp >= lattice.width * lattice.height)
        return NOT_SHOWN;
    if (lattice.stride == 1)
        return lp;
    const uint32_t x = lp % lattice.width, y = lp / lattice.width;
    if (x % lattice.stride || y % lattice.stride)
        return NOT_SHOWN;
    return y / lattice.stride * lattice_columns(lattice) + x / lattice.stride;
}

struct site {
    const char *name; /* or NULL */
    double x, y;      /* or NaN */
    bool is_blocked;
};

/* A layer fills it in, so that the engine need not know what a topology is. */
struct geography {
    const char *shape; /* as run.json names it */
    struct lattice lattice;
    const void *data;
    /* NULL if no region has a name, coordinates or an obstacle. */
    struct site (*site)(const void *data, uint32_t region);
    /* The ends of a region's edges. NULL unless it is a graph. */
    const uint32_t *(*ends)(const void *data, uint32_t region, uint32_t *count);
};

#endif
