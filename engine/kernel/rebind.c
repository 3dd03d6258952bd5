#include "engine/kernel/rebind.h"

#include "engine/kernel/home.h"
#include "engine/kernel/jobs.h"
#include "engine/kernel/worker.h"

void requeue_all(struct worker *worker)
{
    worker->role = ROLE_INIT; /* in which other workers' events go by mail */
    for (struct chunk *chunk = queue_take_all(&worker->queue); chunk;
         chunk = chunk_give(&worker->chunks, chunk))
        CHUNK_EACH(event, chunk)
            if (event_kind(event) != EVENT_NOTICE)
                worker_forward(worker, event, event + 1);
    outbox_post(&worker->outbox);
}

void rebind(struct world *world, const uint16_t *owners)
{
    for (uint32_t at = 0; at < world->own_count; at++) {
        const uint32_t id = world_own_lp(world, at);
        const int32_t node = placement_node(world->placement, world->owners[id]);
        world->owners[id] = owners[at];
        if (placement_node(world->placement, owners[at]) != node)
            home_fetch_lp(world, id);
    }
    world_list_lps(world);
    world->outcome->summary.rebinds++;
    if (world_each(world, requeue_all, NULL))
        world_each(world, worker_gather_events, NULL);
}
