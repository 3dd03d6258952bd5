/* The CPUs that a run may use, as hwloc sees them: which to take first, and how far apart they
 * are. For placement.c. */
#ifndef SCHEDULER_HARDWARE_H
#define SCHEDULER_HARDWARE_H

#include <hwloc.h>

#include "scheduler/placement.h"

struct hardware {
    hwloc_topology_t topology;           /* cut down to the allowed CPUs; NULL if not open */
    struct hwloc_distances_s *latencies; /* between NUMA nodes, or NULL */
};

/* Returns 0 or an errno value. `machine` is NULL for this one. Either way it may be closed. */
int hardware_open(struct hardware *hardware, const struct described_machine *machine);
void hardware_close(struct hardware *hardware);

/* Fills in a CPU for each worker. False if memory is out. */
bool hardware_choose(const struct hardware *hardware, enum pin_mode mode, uint32_t workers,
                     hwloc_obj_t *cpus);

/* The NUMA node nearest to a CPU, or NULL if the process may use none that is local to it. */
hwloc_obj_t hardware_node(hwloc_obj_t cpu);

/* On the scale of placement_distances. */
float hardware_distance(const struct hardware *hardware, hwloc_obj_t a, hwloc_obj_t b);

#endif
