#include "scheduler/cgroup.h"

#include <limits.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "scheduler/waiting.h"

/* Reads one group's limit from its folder. */
typedef uint64_t limit_reader(const char *folder);

/* A hierarchy of version 1 is known by a controller's name. The one of version 2 has the name "".
 */
struct hierarchy {
    const char *controller;
    limit_reader *read_limit;
};

static uint64_t lesser(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static FILE *open_in(const char *folder, const char *name)
{
    char path[PATH_MAX];
    const int length = snprintf(path, sizeof path, "%s/%s", folder, name);
    return length > 0 && length < PATH_MAX ? fopen(path, "re") : NULL;
}

/* The first or second number of a file. "max", -1 and a missing file all mean no limit. */
static uint64_t read_number(const char *folder, const char *name, bool second)
{
    char line[64];
    FILE *file = open_in(folder, name);
    if (!file)
        return UINT64_MAX;
    const char *word = fgets(line, sizeof line, file);
    fclose(file);
    if (word && second)
        word = strchr(word, ' ');
    const long long number = word ? strtoll(word, NULL, 10) : 0;
    return number > 0 ? (uint64_t)number : UINT64_MAX;
}

static uint64_t whole_cores(uint64_t quota, uint64_t period)
{
    if (quota == UINT64_MAX || period == UINT64_MAX)
        return UINT64_MAX;
    return quota > period ? quota / period : 1;
}

static uint64_t cores_v1(const char *folder)
{
    return whole_cores(read_number(folder, "cpu.cfs_quota_us", false),
                       read_number(folder, "cpu.cfs_period_us", false));
}

static uint64_t cores_v2(const char *folder)
{
    return whole_cores(read_number(folder, "cpu.max", false), read_number(folder, "cpu.max", true));
}

static uint64_t memory_v1(const char *folder)
{
    return read_number(folder, "memory.limit_in_bytes", false);
}

static uint64_t memory_v2(const char *folder)
{
    return read_number(folder, "memory.max", false);
}

/* Whether `word` is among those that `list` separates with commas. It consumes the list. */
static bool has_word(char *list, const char *word)
{
    while (list)
        if (strcmp(strsep(&list, ",\n"), word) == 0)
            return true;
    return false;
}

/* Lines of the file "cgroup" read "number:controllers:group". */
static bool find_group(const char *process, const char *controller, char group[static PATH_MAX])
{
    FILE *file = open_in(process, "cgroup");
    if (!file)
        return false;
    bool found = false;
    for (char line[PATH_MAX]; !found && fgets(line, sizeof line, file);) {
        char *rest = line;
        strsep(&rest, ":");
        char *controllers = strsep(&rest, ":");
        found = rest && has_word(controllers, controller);
        if (found)
            snprintf(group, PATH_MAX, "%s", strsep(&rest, "\n"));
    }
    fclose(file);
    return found;
}

/* In a container the mount shows only the part of the hierarchy below `root`. */
static uint64_t tightest_in_mount(const char *root, const char *mount, const char *group,
                                  limit_reader *read_limit)
{
    const size_t hidden = strcmp(root, "/") == 0 ? 0 : strlen(root);
    if (strncmp(group, root, hidden) != 0 || (group[hidden] != '/' && group[hidden] != '\0'))
        return UINT64_MAX;
    char folder[2 * PATH_MAX];
    snprintf(folder, sizeof folder, "%s%s", mount, group + hidden);
    uint64_t limit = read_limit(folder);
    for (char *slash = NULL; (slash = strrchr(folder + strlen(mount), '/'));) {
        *slash = '\0';
        limit = lesser(limit, read_limit(folder));
    }
    return limit;
}

/* Lines of "mountinfo" read "id parent device root mount ... - type source options". */
static uint64_t tightest_in_line(char *line, const struct hierarchy *hierarchy, const char *group)
{
    char *tail = strstr(line, *hierarchy->controller ? " - cgroup " : " - cgroup2 ");
    if (!tail ||
        (*hierarchy->controller && !has_word(strrchr(tail, ' ') + 1, hierarchy->controller)))
        return UINT64_MAX;
    for (int skipped = 0; skipped < 3; skipped++)
        strsep(&line, " ");
    const char *root = strsep(&line, " ");
    const char *mount = strsep(&line, " ");
    return mount ? tightest_in_mount(root, mount, group, hierarchy->read_limit) : UINT64_MAX;
}

static uint64_t tightest(const char *process, struct hierarchy hierarchy)
{
    char group[PATH_MAX];
    FILE *file =
        find_group(process, hierarchy.controller, group) ? open_in(process, "mountinfo") : NULL;
    if (!file)
        return UINT64_MAX;
    uint64_t limit = UINT64_MAX;
    for (char line[PATH_MAX]; fgets(line, sizeof line, file);)
        limit = lesser(limit, tightest_in_line(line, &hierarchy, group));
    fclose(file);
    return limit;
}

uint64_t cgroup_core_limit(const char *process)
{
    return lesser(tightest(process, (struct hierarchy){"cpu", cores_v1}),
                  tightest(process, (struct hierarchy){"", cores_v2}));
}

uint64_t cgroup_memory_limit(const char *process)
{
    return lesser(tightest(process, (struct hierarchy){"memory", memory_v1}),
                  tightest(process, (struct hierarchy){"", memory_v2}));
}

struct cgroup_limits cgroup_own_limits(void)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static struct cgroup_limits known;
    static double expires;
    pthread_mutex_lock(&lock);
    if (clock_seconds() >= expires) {
        known = (struct cgroup_limits){cgroup_core_limit("/proc/self"),
                                       cgroup_memory_limit("/proc/self")};
        expires = clock_seconds() + 1;
    }
    const struct cgroup_limits limits = known;
    pthread_mutex_unlock(&lock);
    return limits;
}
