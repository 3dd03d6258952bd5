/* How much memory this process has and may have, in bytes. Any thread may ask. */
#ifndef ENGINE_RUN_MEMORY_H
#define ENGINE_RUN_MEMORY_H

#include <stdint.h>

/* 90% of the lesser of physical memory and the cgroup's limit. */
uint64_t memory_default_limit(void);

uint64_t memory_resident(void);
uint64_t memory_peak_resident(void);

#endif
