#include "engine/kernel/rebind.h"

void requeue_all(struct worker *worker)
{
    worker->role = ROLE_INIT; /* in which other workers' events go by mail */
    for (struct chunk *chunk = queue_take_all(&worker->queue); chunk;
         chunk = chunk_give(&worker->chunks, chunk))
        CHUNK_EACH (event, chunk)
            if (event_kind(event) != EVENT_NOTICE)
                worker_forward(worker, event, event + 1);
    outbox_post(&worker->outbox);
}

void rebind(struct world *world, const uint16_t *owners)
{
    memcpy(world->owners, owners, world->plan.lps * sizeof *owners);
    world_list_lps(world);
    world->outcome->summary.rebinds++;
    if (world_each(world, requeue_all, NULL))
        world_each(world, worker_gather_events, NULL);
}
