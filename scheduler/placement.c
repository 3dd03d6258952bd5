#include "scheduler/placement.h"

#include <errno.h>
#include <limits.h>
#include <linux/mempolicy.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "scheduler/hardware.h"

enum { MAX_NODES = 1024 /* Linux's own limit */, WORD_BITS = sizeof(long) * CHAR_BIT };

enum step { STEP_NONE, STEP_READ, STEP_RECOGNISE, STEP_PIN, STEP_BIND, STEP_COUNT };

struct placement {
    struct hardware hardware;
    hwloc_obj_t *cpus; /* NULL without a plan, and so is `distances` */
    float *distances;
    size_t page_size;
    bool is_here, has_nodes;

    /* These order nothing: each is complete in itself. */
    atomic_int failure; /* errno * STEP_COUNT + step; put into words only when asked for */
    atomic_bool unpinned[];
};

static bool fail(struct placement *placement, enum step step, int error)
{
    int none = STEP_NONE;
    atomic_compare_exchange_strong_explicit(&placement->failure, &none,
                                            error * STEP_COUNT + (int)step, memory_order_relaxed,
                                            memory_order_relaxed);
    return false;
}

static bool make_plan(struct placement *placement, enum pin_mode mode, uint32_t workers,
                      uint32_t part, uint32_t parts)
{
    const struct hardware *hardware = &placement->hardware;
    hwloc_obj_t *cpus = placement->cpus = calloc((size_t)workers * parts, sizeof(hwloc_obj_t));
    float *distances = placement->distances = calloc((size_t)workers * workers, sizeof(float));
    if (!cpus || !distances || !hardware_choose(hardware, mode, workers * parts, cpus))
        return false;
    memmove(cpus, cpus + (size_t)workers * part, workers * sizeof(hwloc_obj_t));
    for (size_t a = 0; a < workers; a++)
        for (size_t b = 0; b < a; b++)
            distances[a * workers + b] = distances[b * workers + a] =
                hardware_distance(hardware, cpus[a], cpus[b]);
    placement->page_size = (size_t)sysconf(_SC_PAGESIZE);
    placement->is_here = hwloc_topology_is_thissystem(hardware->topology);
    placement->has_nodes = hwloc_get_nbobjs_by_type(hardware->topology, HWLOC_OBJ_NUMANODE) > 1;
    return true;
}

static struct placement *new_part(enum pin_mode mode, uint32_t workers, uint32_t part,
                                  uint32_t parts, const struct described_machine *machine)
{
    struct placement *placement = calloc(1, sizeof *placement + workers * sizeof(atomic_bool));
    if (!placement || mode == PIN_NONE)
        return placement;
    const int error = hardware_open(&placement->hardware, machine);
    if (error) {
        fail(placement, STEP_READ, error);
    } else if (!make_plan(placement, mode, workers, part, parts)) {
        placement_free(placement);
        return NULL;
    }
    return placement;
}

struct placement *placement_new(enum pin_mode mode, uint32_t workers,
                                const struct described_machine *machine)
{
    return new_part(mode, workers, 0, 1, machine);
}

struct placement *placement_new_part(enum pin_mode mode, uint32_t workers, uint32_t part,
                                     uint32_t parts)
{
    return new_part(mode, workers, part, parts, NULL);
}

void placement_free(struct placement *placement)
{
    if (!placement)
        return;
    hardware_close(&placement->hardware);
    free(placement->cpus);
    free(placement->distances);
    free(placement);
}

static hwloc_obj_t cpu_of(const struct placement *placement, uint32_t worker)
{
    const bool unpinned = atomic_load_explicit(&placement->unpinned[worker], memory_order_relaxed);
    return placement->cpus && !unpinned ? placement->cpus[worker] : NULL;
}

static int32_t number_of(const struct hwloc_obj *object)
{
    return object ? (int32_t)object->os_index : -1;
}

int32_t placement_cpu(const struct placement *placement, uint32_t worker)
{
    return number_of(cpu_of(placement, worker));
}

int32_t placement_node(const struct placement *placement, uint32_t worker)
{
    return number_of(hardware_node(cpu_of(placement, worker)));
}

const float *placement_distances(const struct placement *placement)
{
    return placement->distances;
}

bool placement_pin(struct placement *placement, uint32_t worker)
{
    const struct hwloc_obj *cpu = cpu_of(placement, worker);
    if (!cpu)
        return false;
    /* For another machine's topology, hwloc would do nothing and report success. */
    if (!placement->is_here)
        fail(placement, STEP_RECOGNISE, 0);
    else if (hwloc_set_cpubind(placement->hardware.topology, cpu->cpuset, HWLOC_CPUBIND_THREAD))
        fail(placement, STEP_PIN, errno);
    else
        return true;
    atomic_store_explicit(&placement->unpinned[worker], true, memory_order_relaxed);
    return false;
}

/* Not hwloc_set_area_membind, which allocates its mask. A preference, unlike a strict binding,
 * spills to other nodes when this one is full. Returns 0 or an errno value. */
static int prefer_node(void *start, size_t size, uint32_t node)
{
    unsigned long mask[MAX_NODES / WORD_BITS] = {0};
    mask[node / WORD_BITS] = 1UL << node % WORD_BITS;
    const unsigned long bits = MAX_NODES + 1; /* the kernel reads one fewer than it is told */
    const int before = errno;
    const int error =
        syscall(SYS_mbind, start, size, (long)MPOL_PREFERRED, mask, bits, 0UL) ? errno : 0;
    errno = before;
    return error;
}

static int move_to_node(void *start, size_t size, uint32_t node)
{
    enum { AT_ONCE = 64 };
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    void *pages[AT_ONCE];
    int nodes[AT_ONCE], results[AT_ONCE];
    for (size_t done = 0; done < size;) {
        unsigned long count = 0;
        for (; count < AT_ONCE && done < size; count++, done += page) {
            pages[count] = (char *)start + done;
            nodes[count] = (int)node;
        }
        if (syscall(SYS_move_pages, 0L, count, pages, nodes, results, (long)MPOL_MF_MOVE) < 0)
            return errno;
    }
    return 0;
}

static bool place_pages(struct placement *placement, uint32_t worker, void *start, size_t size,
                        int (*place)(void *start, size_t size, uint32_t node))
{
    const int32_t node = placement->has_nodes ? placement_node(placement, worker) : -1;
    if (node < 0 || node >= MAX_NODES)
        return true;
    if (!placement->is_here)
        return fail(placement, STEP_RECOGNISE, 0);

    const size_t page = placement->page_size;
    const size_t skipped = -(uintptr_t)start % page;
    if (size < skipped + page)
        return true;
    const size_t whole = (size - skipped) / page * page;
    const int error = place((char *)start + skipped, whole, (uint32_t)node);
    return !error || fail(placement, STEP_BIND, error);
}

bool placement_bind(struct placement *placement, uint32_t worker, void *start, size_t size)
{
    return place_pages(placement, worker, start, size, prefer_node);
}

bool placement_move(struct placement *placement, uint32_t worker, void *start, size_t size)
{
    return place_pages(placement, worker, start, size, move_to_node);
}

void placement_warning(const struct placement *placement, char *text, size_t size)
{
    static const char *const PHRASES[STEP_COUNT][2] = {
        [STEP_NONE] = {"", ""},
        [STEP_READ] = {"--pin: cannot read the layout of the CPUs", "; the workers run unpinned"},
        [STEP_RECOGNISE] = {"--pin: hwloc describes another machine",
                            "; the workers run unpinned until HWLOC_XMLFILE and HWLOC_SYNTHETIC "
                            "are unset"},
        [STEP_PIN] = {"--pin: cannot bind a worker to its CPU", "; it runs unpinned"},
        [STEP_BIND] = {"--pin: cannot bind memory to a NUMA node",
                       "; it stays where the system puts it"},
    };
    const int failure = atomic_load_explicit(&placement->failure, memory_order_relaxed);
    const char *const *phrase = PHRASES[failure % STEP_COUNT];
    const int error = failure / STEP_COUNT;
    snprintf(text, size, "%s%s%s%s", phrase[0], error ? ": " : "",
             error ? strerrordesc_np(error) : "", phrase[1]);
}
