/* How many workers can run at once. Any thread may ask. */
#ifndef SCHEDULER_CORES_H
#define SCHEDULER_CORES_H

#include <stdint.h>

/* The CPUs in the calling thread's affinity mask, or fewer under a cgroup quota. At least 1. */
uint32_t cores_available(void);

#endif
