#include "scheduler/cores.h"

#include <sched.h>
#include <unistd.h>

#include "scheduler/cgroup.h"

static uint32_t cores_in_mask(void)
{
    cpu_set_t mask[8]; /* room for 8,192 CPUs, the most that Linux supports */
    const long count = sched_getaffinity(0, sizeof mask, mask) == 0 ? CPU_COUNT_S(sizeof mask, mask)
                                                                    : sysconf(_SC_NPROCESSORS_ONLN);
    return count > 1 ? (uint32_t)count : 1;
}

uint32_t cores_available(void)
{
    const uint32_t in_mask = cores_in_mask();
    const uint64_t quota = cgroup_own_limits().cores;
    return quota < in_mask ? (uint32_t)quota : in_mask;
}
