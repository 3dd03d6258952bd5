#include "engine/bridge/deal.h"

#include <errno.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "engine/bridge/ranks.h"

enum { HUGE_PAGE = 2 << 20 };

/* A group goes with its lowest LP. Each rank gets a block of those, so that the LPs are about even.
 * LP 0 is always on rank 0, where the reports of censuses run. */
static void deal_block(struct world *world, const uint32_t *sizes, uint32_t first, uint32_t end)
{
    const uint64_t ranks = ranks_count(world->plan.ranks);
    uint64_t total = 0, before = 0;
    for (uint32_t id = first; id < end; id++)
        total += sizes ? sizes[id] : 1;
    for (uint32_t id = first; id < end; id++) {
        const uint32_t size = sizes ? sizes[id] : 1;
        const uint32_t lowest = groups_lowest(&world->plan.groups, id);
        const uint64_t rank = id && total ? (before + size / 2) * ranks / total : 0;
        world->owners[id] =
            lowest == id ? (uint16_t)(world->worker_count + rank) : world->owners[lowest];
        before += size;
    }
}

static bool choose_ranks(struct world *world)
{
    const struct plan *plan = &world->plan;
    const size_t bytes = plan->groups.count ? plan->lps * sizeof(uint32_t) : 0;
    uint32_t *sizes = bytes ? arena_try(&world->arena, bytes) : NULL;
    if (bytes && !sizes)
        return false;
    if (sizes)
        memset(sizes, 0, bytes);
    for (uint32_t id = 0; sizes && id < plan->lps; id++)
        sizes[groups_lowest(&plan->groups, id)]++;
    deal_block(world, sizes, 0, plan->lps - plan->layer.other_lps);
    deal_block(world, sizes, plan->lps - plan->layer.other_lps, plan->lps);
    arena_free(&world->arena, sizes, bytes);
    return true;
}

static void deal_to_workers(struct world *world, uint32_t first, uint32_t end)
{
    for (uint64_t at = first; at < end; at++)
        world->owners[world->own_lps[at]] =
            (uint16_t)((at - first) * world->worker_count / (end - first));
}

static bool list_own(struct world *world)
{
    const uint32_t lps = world->plan.lps;
    const uint32_t self = world->worker_count + world->rank;
    uint32_t count = 0, regions = 0;
    for (uint32_t id = 0; id < lps; id++)
        count += world->owners[id] == self;
    world->own_lps = arena_try_zeroed(&world->arena, count * sizeof *world->own_lps);
    if (!world->own_lps)
        return false;
    world->own_count = 0;
    for (uint32_t id = 0; id < lps; id++) {
        if (world->owners[id] != self)
            continue;
        world->own_lps[world->own_count++] = id;
        regions += id < lps - world->plan.layer.other_lps;
    }
    deal_to_workers(world, 0, regions);
    deal_to_workers(world, regions, count);
    return true;
}

/* Counts the pages of each run of own LPs, and lets those that are whole be huge. */
static bool claim_pages(struct world *world)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    size_t bytes = 0, counted_to = 0;
    for (uint32_t at = 0, next = 1; at < world->own_count; at = next++) {
        while (next < world->own_count && world->own_lps[next] == world->own_lps[next - 1] + 1)
            next++;
        const size_t from = world->own_lps[at] * world->lp_stride / page * page;
        const size_t to = round_up((world->own_lps[next - 1] + 1) * world->lp_stride, page);
        bytes += to - (from > counted_to ? from : counted_to);
        counted_to = to;
        if (to - from >= 2 * (size_t)HUGE_PAGE)
            (void)madvise(world->lp_memory + from, to - from, MADV_HUGEPAGE); /* only a hint */
    }
    if (!arena_fits(&world->arena, bytes))
        return false;
    arena_count(&world->arena, (int64_t)bytes);
    return true;
}

bool deal_to_ranks(struct world *world)
{
    if (!choose_ranks(world) || !list_own(world))
        return false;
    void *memory = mmap(NULL, world->plan.lps * world->lp_stride, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED)
        return budget_refused(&world->budget, errno);
    world->lp_memory = memory;
    (void)madvise(memory, world->plan.lps * world->lp_stride, MADV_NOHUGEPAGE);
    return claim_pages(world);
}

void deal_free(struct world *world)
{
    if (world->plan.ranks && world->lp_memory)
        munmap(world->lp_memory, world->plan.lps * world->lp_stride);
}

void deal_report(const struct world *world)
{
    if (world->own_count == 0)
        (void)snprintf(world->outcome->warning, sizeof world->outcome->warning,
                       "rank %u has no LPs, since the model has too few, or keeps them in too few "
                       "groups; start fewer ranks",
                       world->rank);
}

uint32_t deal_place_of(const struct world *world, uint32_t id)
{
    uint32_t low = 0;
    for (uint32_t high = world->own_count; high - low > 1;) {
        const uint32_t middle = low + (high - low) / 2;
        *(world->own_lps[middle] <= id ? &low : &high) = middle;
    }
    return low;
}

void deal_check_guest(struct worker *worker, uint32_t guest)
{
    WEFT_CHECK(&worker->handle, !worker->world->bridge || world_holds(worker->world, guest),
               "LP %u cannot share memory with LP %u, which is on another rank; keep the two "
               "together with weft_setup_group, or run without mpirun",
               worker->handle.id, guest);
}
