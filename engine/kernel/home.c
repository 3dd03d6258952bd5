#include "engine/kernel/home.h"

static void bind_extent(void *context, void *start, size_t size)
{
    const struct worker *worker = context;
    placement_bind(worker->world->placement, worker->index, start, size);
}

struct extent_watcher home_watcher(struct worker *worker)
{
    return (struct extent_watcher){bind_extent, worker};
}

void home_fetch_lp(const struct world *world, uint32_t id)
{
    struct lp *lp = world_lp(world, id);
    const uint32_t worker = world->owners[id];
    placement_move(world->placement, worker, lp, world->lp_stride);
    size_t size = 0;
    void *segment = NULL;
    for (size_t i = 0; (segment = heap_segment(lp->heap, i, &size)); i++)
        placement_move(world->placement, worker, segment, size);
}

void home_report(const struct world *world)
{
    struct outcome *outcome = world->outcome;
    for (uint32_t i = 0; i < world->thread_count; i++) {
        const struct worker *worker = &world->workers[i];
        outcome->loads[i] = (struct worker_load){
            .cpu = placement_cpu(world->placement, i),
            .node = placement_node(world->placement, i),
            .lps = worker->lp_count,
            .events = world->plan.layer.is_stepped ? worker->asked : worker->processed,
            .busy_seconds = worker->busy_seconds,
        };
    }
    placement_warning(world->placement, outcome->warning, sizeof outcome->warning);
}
