#include "engine/kernel/fronts.h"

#include "engine/kernel/worker.h"

static void play(struct fronts *fronts, size_t node)
{
    const struct front left = fronts->nodes[2 * node], right = fronts->nodes[2 * node + 1];
    const bool right_wins = right.event && (!left.event || event_before(right.event, left.event,
                                                                        fronts->world->plan.seed));
    fronts->nodes[node] = right_wins ? right : left;
}

static size_t enter(struct fronts *fronts, struct worker *worker)
{
    const size_t leaf = fronts->world->worker_count + worker->index;
    fronts->nodes[leaf] = (struct front){worker_settled_front(worker), worker};
    return leaf;
}

static void replay(struct fronts *fronts, struct worker *worker)
{
    for (size_t node = enter(fronts, worker) / 2; node; node /= 2)
        play(fronts, node);
}

void fronts_open(struct fronts *fronts, struct world *world)
{
    fronts->world = world;
    for (uint32_t i = 0; i < world->worker_count; i++)
        enter(fronts, &world->workers[i]);
    for (size_t node = world->worker_count - 1; node; node--)
        play(fronts, node);
}

void fronts_advance(struct fronts *fronts)
{
    struct world *world = fronts->world;
    struct worker *leader = world->workers;
    replay(fronts, fronts_earliest(fronts).owner);
    for (struct chunk *chunk = event_list_take(leader->held_sends); chunk;
         chunk = chunk_give(&leader->chunks, chunk)) {
        CHUNK_EACH(event, chunk) {
            struct worker *owner = &world->workers[world->owners[event->target]];
            queue_push(&owner->queue, event);
            replay(fronts, owner);
        }
    }
}
