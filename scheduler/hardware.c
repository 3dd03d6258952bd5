#include "scheduler/hardware.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

/* Only their order is a fact. hwloc knows five levels of cache, so all stay below SAME_NODE. */
static const float SAME_CORE = 0.1F, EACH_CACHE_LEVEL = 0.15F, SAME_NODE = 1;
static const float NEAREST_NODE = 1.05F, UNMEASURED_NODE = 2;

static int load(hwloc_topology_t topology, const struct described_machine *machine)
{
    /* Otherwise hwloc may move the calling thread, which is the host's, from CPU to CPU. */
    unsigned long flags = HWLOC_TOPOLOGY_FLAG_DONT_CHANGE_BINDING;
    if (machine) {
        if (machine->xml ? hwloc_topology_set_xml(topology, machine->xml)
                         : hwloc_topology_set_synthetic(topology, machine->synthetic))
            return -1;
        if (machine->is_this_one)
            flags |= HWLOC_TOPOLOGY_FLAG_IS_THISSYSTEM;
    }
    return hwloc_topology_set_flags(topology, flags) || hwloc_topology_load(topology);
}

/* hwloc has already left out what the cgroup forbids. */
static int keep_allowed(hwloc_topology_t topology, const struct described_machine *machine)
{
    if (machine && !machine->allowed)
        return 0;
    hwloc_bitmap_t allowed = hwloc_bitmap_alloc();
    const int failed = !allowed ||
                       (machine ? hwloc_bitmap_list_sscanf(allowed, machine->allowed)
                                : hwloc_get_cpubind(topology, allowed, HWLOC_CPUBIND_THREAD)) ||
                       hwloc_topology_restrict(topology, allowed, 0);
    hwloc_bitmap_free(allowed);
    return failed;
}

int hardware_open(struct hardware *hardware, const struct described_machine *machine)
{
    *hardware = (struct hardware){0};
    hwloc_topology_t topology = NULL;
    if (hwloc_topology_init(&topology))
        return ENOMEM;
    errno = 0;
    if (load(topology, machine) || keep_allowed(topology, machine)) {
        const int error = errno ? errno : EINVAL;
        hwloc_topology_destroy(topology);
        return error;
    }
    hardware->topology = topology;

    /* A machine may also have matrices of bandwidth, and between other kinds of object. */
    unsigned count = 1;
    if (hwloc_distances_get_by_type(topology, HWLOC_OBJ_NUMANODE, &count, &hardware->latencies,
                                    HWLOC_DISTANCES_KIND_MEANS_LATENCY, 0) ||
        count == 0)
        hardware->latencies = NULL;
    return 0;
}

void hardware_close(struct hardware *hardware)
{
    if (hardware->latencies)
        hwloc_distances_release(hardware->topology, hardware->latencies);
    if (hardware->topology)
        hwloc_topology_destroy(hardware->topology);
    *hardware = (struct hardware){0};
}

static int compare(unsigned a, unsigned b)
{
    return (a > b) - (a < b);
}

static unsigned rank_in_core(const void *item)
{
    const struct hwloc_obj *cpu = *(const hwloc_obj_t *)item;
    return cpu->parent->type == HWLOC_OBJ_CORE ? cpu->sibling_rank : 0;
}

static int by_position(const void *a, const void *b)
{
    return compare((*(const hwloc_obj_t *)a)->logical_index,
                   (*(const hwloc_obj_t *)b)->logical_index);
}

static int compact_first(const void *a, const void *b)
{
    const int order = compare(rank_in_core(a), rank_in_core(b));
    return order ? order : by_position(a, b);
}

/* A CPU's path from the root, read backwards as a number: the top level then changes fastest. */
static int spread_first(const void *a, const void *b)
{
    const struct hwloc_obj *x = *(const hwloc_obj_t *)a, *y = *(const hwloc_obj_t *)b;
    for (; x && y; x = x->parent, y = y->parent)
        if (x->sibling_rank != y->sibling_rank)
            return compare(x->sibling_rank, y->sibling_rank);
    return compare(x != NULL, y != NULL);
}

bool hardware_choose(const struct hardware *hardware, enum pin_mode mode, uint32_t workers,
                     hwloc_obj_t *cpus)
{
    const int depth = hwloc_get_type_depth(hardware->topology, HWLOC_OBJ_PU);
    const uint32_t count = hwloc_get_nbobjs_by_depth(hardware->topology, depth);
    hwloc_obj_t *all = calloc(count, sizeof(hwloc_obj_t));
    if (!all)
        return false;
    for (uint32_t i = 0; i < count; i++)
        all[i] = hwloc_get_obj_by_depth(hardware->topology, depth, i);
    qsort(all, count, sizeof(hwloc_obj_t), mode == PIN_SPREAD ? spread_first : compact_first);
    for (uint32_t i = 0; i < workers; i++)
        cpus[i] = all[i % count];
    free(all);

    /* Neighbouring LPs start on neighbouring workers, and tend to be the ones that talk. */
    qsort(cpus, workers, sizeof(hwloc_obj_t), by_position);
    return true;
}

hwloc_obj_t hardware_node(hwloc_obj_t cpu)
{
    hwloc_obj_t at = cpu;
    while (at && !at->memory_first_child)
        at = at->parent;
    while (at && at->type != HWLOC_OBJ_NUMANODE)
        at = at->memory_first_child;
    return at;
}

static float between_nodes(struct hwloc_distances_s *latencies, hwloc_obj_t a, hwloc_obj_t b)
{
    hwloc_uint64_t there = 0, back = 0, within_a = 0, within_b = 0;
    if (!latencies || !a || !b || hwloc_distances_obj_pair_values(latencies, a, b, &there, &back) ||
        hwloc_distances_obj_pair_values(latencies, a, a, &within_a, &within_a) ||
        hwloc_distances_obj_pair_values(latencies, b, b, &within_b, &within_b) ||
        within_a + within_b == 0)
        return UNMEASURED_NODE;
    return fmaxf((float)(there + back) / (float)(within_a + within_b), NEAREST_NODE);
}

float hardware_distance(const struct hardware *hardware, hwloc_obj_t a, hwloc_obj_t b)
{
    hwloc_obj_t node_a = hardware_node(a), node_b = hardware_node(b);
    if (node_a != node_b)
        return between_nodes(hardware->latencies, node_a, node_b);
    for (hwloc_obj_t common = hwloc_get_common_ancestor_obj(hardware->topology, a, b); common;
         common = common->parent) {
        if (common->type == HWLOC_OBJ_PU || common->type == HWLOC_OBJ_CORE)
            return SAME_CORE;
        if (hwloc_obj_type_is_dcache(common->type))
            return SAME_CORE + EACH_CACHE_LEVEL * (float)common->attr->cache.depth;
    }
    return SAME_NODE;
}
