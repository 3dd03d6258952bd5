#include "engine/bridge/turns.h"

#include "engine/bridge/bridge.h"
#include "engine/bridge/link.h"
#include "engine/kernel/worker.h"

enum { FLOOR_BYTES = 1 << 20 }; /* of rows, after which rank 0 gets a chance to write them */

/* Only a meeting tells of another rank's interrupt. */
static const double FLOOR_SECONDS = 0.05;

static void take_floor(struct bridge *bridge)
{
    bridge->has_floor = true;
    bridge->floor_bytes = 0;
    bridge->floor_until = clock_seconds() + FLOOR_SECONDS;
}

/* An event for another rank may be that rank's earliest. */
static bool may_go_on(struct world *world, double bound)
{
    const struct bridge *bridge = world->bridge;
    const struct event *next = NULL;
    return world->outcome->status == WEFT_OK && world->workers->outbox.count == 0 &&
           bridge->floor_bytes < FLOOR_BYTES && clock_seconds() < bridge->floor_until &&
           !world_interrupted(world) &&
           !atomic_load_explicit(&world->stop_requested, memory_order_relaxed) &&
           !atomic_load_explicit(&bridge->is_alarmed, memory_order_relaxed) &&
           world_earliest(world, &next) && next->time < bound &&
           event_before(next, &bridge->second, world->plan.seed);
}

void turns_advance(struct world *world, double bound, uint64_t most,
                   void (*run_one)(struct world *world))
{
    struct bridge *bridge = world->bridge;
    const struct standing *standing = &world->standing;
    if (most == 0 || !bridge_confer(world))
        return;
    const uint64_t before = bridge->processed;
    do {
        uint64_t done = bridge->processed - before;
        if (done >= most || standing->is_stopped || standing->is_interrupted ||
            standing->next.time >= bound)
            return;
        if (bridge->floor == world->rank)
            for (take_floor(bridge); done < most && may_go_on(world, bound); done++)
                run_one(world);
    } while (bridge_confer(world));
}

void turns_each_lp(struct world *world, bool (*call)(struct worker *leader, uint32_t id))
{
    struct bridge *bridge = world->bridge;
    for (double next = 0; bridge_agree(world, &next) && next < world->plan.lps;) {
        uint32_t id = (uint32_t)next;
        take_floor(bridge);
        while (id < world->plan.lps && world_holds(world, id) && bridge->floor_bytes < FLOOR_BYTES)
            if (!call(world->workers, id++))
                return;
        next = id;
    }
}
