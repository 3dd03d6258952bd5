#include "abm/steps/pace.h"

#include "engine/kernel/awake.h"

enum { AGENTS_A_THREAD = 4000 }; /* with fewer, it does not start awake */

static const double SWITCH_SECONDS = 50e-6;
static const double CALL_SECONDS = 10e-6; /* that a job may lose, mostly in moving its data */

void pace_open(struct pace *pace, struct world *world)
{
    if (!world->plan.may_park || world->plan.shake)
        return;
    world_note_awake(world, world_useful_threads(world));
    pace->parks = world->awake > 1;
}

void pace_start(struct pace *pace, struct world *world, double agents)
{
    if (!pace->parks)
        return;
    const uint32_t awake = (uint32_t)fmax(1, fmin(agents / AGENTS_A_THREAD, world->awake));
    parking_start(&pace->parking, awake, world->awake, SWITCH_SECONDS);
    world_note_awake(world, awake);
    pace->jobs = 0;
}

void pace_end_step(struct pace *pace, struct world *world, double agents, double time)
{
    struct parking *parking = &pace->parking;
    if (!pace->parks)
        return;
    const double now = clock_seconds();
    const double seconds =
        now - fmax(pace->stepped_at, atomic_load_explicit(&world->began, memory_order_relaxed));
    if (world->awake == parking->favoured)
        parking->grain = seconds;
    const double useful = seconds - CALL_SECONDS * (double)pace->jobs;
    parking_account(parking, (struct effort){seconds, agents + 1, useful}, seconds,
                    world_seconds_left(world, time, now));
    if (parking->awake != world->awake)
        world_note_awake(world, parking->awake);
    pace->stepped_at = now;
    pace->jobs = 0;
}
