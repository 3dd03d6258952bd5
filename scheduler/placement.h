/* Where the workers and their memory are: a CPU for each, among those that the calling thread may
 * use, and that CPU's NUMA node. Placement only tunes speed, so nothing here fails a run: what
 * cannot be bound stays where it is, and the first cause is kept as a warning.
 *
 * Any thread may call any of these between placement_new and placement_free. */
#ifndef SCHEDULER_PLACEMENT_H
#define SCHEDULER_PLACEMENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum pin_mode { PIN_NONE, PIN_COMPACT, PIN_SPREAD };

/* A machine to plan for in place of this one. */
struct described_machine {
    const char *xml;       /* the path of a file from lstopo, or NULL */
    const char *synthetic; /* or hwloc's short form, such as "numa:2 core:4 pu:2" */
    const char *allowed;   /* CPUs, such as "0-3,8"; NULL for all */
    bool is_this_one;      /* so binding may be tried */
};

struct placement;

/* `machine` is NULL for this one. Returns NULL only if memory is out. With PIN_NONE it does not
 * look at the machine, and binds nothing. */
struct placement *placement_new(enum pin_mode mode, uint32_t workers,
                                const struct described_machine *machine);

/* For one of `parts` processes that plan for so many workers each, on the same CPUs here. */
struct placement *placement_new_part(enum pin_mode mode, uint32_t workers, uint32_t part,
                                     uint32_t parts);
void placement_free(struct placement *placement);

/* As the system numbers them. -1 if none was planned, or once pinning that worker has failed. */
int32_t placement_cpu(const struct placement *placement, uint32_t worker);
int32_t placement_node(const struct placement *placement, uint32_t worker);

/* Between the planned CPUs, row by row, or NULL if there is no plan. The matrix is symmetric: 0 on
 * the diagonal, below 1 with a core or a cache in common, 1 within a node, and between nodes their
 * latency as a multiple of the local one. */
const float *placement_distances(const struct placement *placement);

/* Binds the calling thread to the worker's CPU. False if it stays free. */
bool placement_pin(struct placement *placement, uint32_t worker);

/* These two act on the whole pages within a range, and return false if the system refused. On a
 * machine with one node they make no system call. */

/* Has the pages prefer the worker's node. It neither allocates nor locks, and keeps errno, so an
 * allocator may call it. Each range can become a mapping, which counts toward vm.max_map_count. */
bool placement_bind(struct placement *placement, uint32_t worker, void *start, size_t size);

/* Moves those in use to the worker's node. It adds no mapping. */
bool placement_move(struct placement *placement, uint32_t worker, void *start, size_t size);

/* Writes the first failure for the user to read, or "" if there was none. */
void placement_warning(const struct placement *placement, char *text, size_t size);

#endif
