#include "engine/run/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "scheduler/cgroup.h"

uint64_t memory_default_limit(void)
{
    const uint64_t physical = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    const uint64_t allowed = cgroup_own_limits().memory;
    return (allowed < physical ? allowed : physical) / 10 * 9;
}

/* getrusage is only the fallback: its peak includes that of the program before exec. */
static uint64_t status_bytes(const char *key)
{
    uint64_t kibibytes = 0;
    FILE *file = fopen("/proc/self/status", "re");
    if (file) {
        for (char line[256]; fgets(line, sizeof line, file);)
            if (strncmp(line, key, strlen(key)) == 0)
                kibibytes = strtoull(line + strlen(key), NULL, 10);
        fclose(file);
    }
    struct rusage usage;
    if (kibibytes == 0 && getrusage(RUSAGE_SELF, &usage) == 0)
        kibibytes = (uint64_t)usage.ru_maxrss;
    return kibibytes * 1024;
}

uint64_t memory_resident(void)
{
    return status_bytes("VmRSS:");
}

uint64_t memory_peak_resident(void)
{
    return status_bytes("VmHWM:");
}
