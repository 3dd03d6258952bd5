/* The limits that control groups, of version 1 or 2, put on a process. `process` is its folder in
 * /proc. The tightest limit of its group and that group's ancestors counts, and UINT64_MAX means
 * that there is none. Any thread may ask. */
#ifndef SCHEDULER_CGROUP_H
#define SCHEDULER_CGROUP_H

#include <stdint.h>

/* The CPU quota in whole cores, at least 1. It is rounded down, because a worker that is throttled
 * holds up all the others. */
uint64_t cgroup_core_limit(const char *process);

/* In bytes. */
uint64_t cgroup_memory_limit(const char *process);

struct cgroup_limits {
    uint64_t cores, memory;
};

/* This process's, as of at most a second ago. Reading them takes longer than a small run does. */
struct cgroup_limits cgroup_own_limits(void);

#endif
