/* The state of a stepped run.
 *
 * Agents of one kind and breed lie in one array. Between asks the space is *settled*: the turtles
 * are sorted by partition and then by bin, and none is dead. What changes in place unsettles it. A
 * turtle that moves keeps its slot, and is found through a chain of *guests* of its new bin. A new
 * agent waits on a list. Only settling moves agents in memory. A herd in which a few have moved,
 * and nothing else has happened, may stay *loose* for as long as only one thread changes it.
 *
 * The leader has all of this to itself, except during a job of the crew. */
#ifndef ABM_STEPS_SPACE_H
#define ABM_STEPS_SPACE_H

#include "abm/steps/grid.h"
#include "abm/steps/pace.h"

enum {
    MAX_BREEDS = 64,
    MAX_PARTITIONS = 1024,
    NEWBORN = UINT16_MAX,    /* the partition of a turtle that has never been sorted */
    LINK_MARK = NEWBORN - 1, /* a link has it where a turtle has its partition */
    MAX_AGENTS = INT32_MAX,
};

/* The agents of one kind and breed. */
struct stock {
    enum weft_set_kind_ kind;
    uint32_t breed;
    char *agents;
    char *drafts;    /* as large; the two swap places. Patches get theirs when they need them. */
    uint8_t *chosen; /* for each agent: whether it is in the set being asked */
    size_t stride;
    size_t count, capacity;
    size_t alive; /* with the born; in a job of the crew, as it was before */
    void **born;  /* they count as agents `count` and up */
    size_t born_count, born_capacity;
};

/* Squares of 1 << shift patches in x and z, as high as their partition. */
struct bins {
    uint32_t shift, columns, count;
};

struct guest {
    void *agent;
    struct guest *next;
};

/* A breed's turtles in one partition. */
struct band {
    uint32_t first, count;
    struct bins bins, guest_bins;
    uint32_t *starts;      /* the first slot of each bin, and the end of the last */
    struct guest **guests; /* for each of `guest_bins`; NULL while there are none */
};

struct herd {
    struct stock stock; /* first */
    struct band *bands;
    /* The position of each slot, for searches. x is NaN once its turtle has moved or died. */
    double *xs, *ys, *zs;
    uint32_t *starts;
    size_t moves;   /* since it was sorted, by a hand that was alone */
    uint16_t *keys; /* these two are for sorting */
    uint32_t *order;
};

struct network;
struct crew;
struct lanes;
struct inspection;

struct space {
    struct grid grid;
    const struct weft_space *declared;
    struct world *world;
    const struct lanes *lanes;
    struct stock patches;
    struct herd *herds;
    struct stock *links;
    uint32_t herd_count, link_breed_count;
    struct weft_partition *partitions;
    struct network *network; /* NULL unless turtles can be found by id */

    uint64_t next_id;
    uint64_t unsettled_herds, unsettled_links, loose_herds; /* a bit for each breed */
    uint32_t *tallies; /* for sorting: of each thread and partition */
    double *edges;     /* for diffusion */
    size_t edge_capacity;
    uint64_t ticks;
    struct crew *crew;
    struct pace pace;
    struct inspection *inspection; /* NULL unless `weft verify` audits the run */
};

HOT_INLINE void *stock_slot(const struct stock *stock, size_t index)
{
    return stock->agents + index * stock->stride;
}

HOT_INLINE void *stock_member(const struct stock *stock, size_t index)
{
    return LIKELY(index < stock->count) ? stock_slot(stock, index)
                                        : stock->born[index - stock->count];
}

/* A turtle and a link both begin with `is_dead`. */
HOT_INLINE bool stock_has_lost(const struct stock *stock, const void *agent)
{
    return stock->kind != WEFT_PATCHES_ && *(const bool *)agent;
}

/* The distance in bytes from the first agent, or from the first draft. SIZE_MAX for neither. */
HOT_INLINE size_t stock_offset(const struct stock *stock, const void *agent)
{
    const size_t bytes = stock->count * stock->stride;
    const size_t offset = (uintptr_t)agent - (uintptr_t)stock->agents;
    if (offset < bytes)
        return offset;
    const size_t draft = (uintptr_t)agent - (uintptr_t)stock->drafts;
    return stock->drafts && draft < bytes ? draft : SIZE_MAX;
}

static inline void stock_swap(struct stock *stock)
{
    char *agents = stock->agents;
    stock->agents = stock->drafts;
    stock->drafts = agents;
}

static inline struct stock *stock_of(struct space *space, enum weft_set_kind_ kind,
                                     const void *agent)
{
    if (kind == WEFT_PATCHES_)
        return &space->patches;
    return kind == WEFT_TURTLES_ ? &space->herds[((const struct weft_turtle *)agent)->breed].stock
                                 : &space->links[((const struct weft_link *)agent)->breed];
}

static inline bool space_is_settled(const struct space *space)
{
    return !space->unsettled_herds && !space->unsettled_links;
}

HOT_INLINE void *space_patch(const struct space *space, struct cell cell)
{
    return stock_slot(&space->patches, grid_index(&space->grid, cell));
}

/* The patch may be a draft. */
static inline struct cell space_cell_of(const struct space *space, const void *patch)
{
    const size_t index = stock_offset(&space->patches, patch) / space->patches.stride;
    return grid_cell(&space->grid, (uint32_t)index);
}

static inline uint64_t space_count_turtles(const struct space *space)
{
    uint64_t count = 0;
    for (uint32_t i = 0; i < space->herd_count; i++)
        count += space->herds[i].stock.alive;
    return count;
}

/* From one partition's data to the next, so that no two threads write one cache line. */
static inline size_t space_partition_stride(const struct space *space)
{
    return round_up(space->declared->partition_size, CACHE_LINE);
}

HOT_INLINE uint32_t bin_of_cell(struct bins bins, int64_t x, int64_t z)
{
    return (uint32_t)(z >> bins.shift) * bins.columns + (uint32_t)(x >> bins.shift);
}

/* The finest that are no more than `most`. */
static inline struct bins bins_at_most(const struct grid *grid, uint64_t most)
{
    for (uint32_t shift = 0;; shift++) {
        const uint64_t columns = (uint64_t)((grid->x.size - 1) >> shift) + 1;
        const uint64_t count = columns * ((uint64_t)((grid->z.size - 1) >> shift) + 1);
        if (count <= most)
            return (struct bins){shift, (uint32_t)columns, (uint32_t)count};
    }
}

#endif
