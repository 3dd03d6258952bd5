#include "engine/bridge/rounds.h"

#include "engine/bridge/link.h"
#include "engine/kernel/jobs.h"
#include "engine/results/writer.h"

static const double CLOCK_SECONDS = 2e-6; /* between parcels with only a clock, for each rank */
static const double FLUSH_SECONDS = 0.1;

static _Atomic double *clock_of(const struct world *world, uint32_t rank)
{
    return &world->clocks[world->worker_count + rank].time;
}

void rounds_begin(struct world *world, struct gvt *gvt, double bound)
{
    struct bridge *bridge = world->bridge;
    link_lock(bridge);
    bridge->gvt = gvt->value.time < bound ? gvt : NULL;
    bridge->bound = bound;
    bridge->clock = gvt->value.time;
    atomic_store_explicit(&bridge->wish, HALT_NONE, memory_order_relaxed);
    for (uint32_t rank = 0; rank < bridge->count; rank++) {
        bridge->peers[rank].told = gvt->value.time;
        atomic_store_explicit(clock_of(world, rank),
                              rank == bridge->self ? INFINITY : gvt->value.time,
                              memory_order_relaxed);
    }
    link_unlock(bridge);
}

void rounds_report(struct world *world, const struct event *least)
{
    world->bridge->least = *least;
    atomic_store_explicit(&world->bridge->has_least, true, memory_order_release);
}

void rounds_wish(struct world *world, enum halt why)
{
    enum halt known = atomic_load_explicit(&world->bridge->wish, memory_order_relaxed);
    while (known < why && !atomic_compare_exchange_weak(&world->bridge->wish, &known, why))
        ;
}

bool rounds_are_halting(const struct world *world)
{
    return atomic_load_explicit(&world->bridge->wish, memory_order_relaxed) > HALT_PAUSE;
}

/* If another rank dies, the launcher asks this one to end, and kills it soon after. */
static void keep_rows_safe(struct bridge *bridge, double now)
{
    if (now < bridge->flushed_at + FLUSH_SECONDS && !world_interrupted(bridge->world))
        return;
    bridge->flushed_at = now;
    if (!writer_flush(bridge->writer))
        world_halt(bridge->world, HALT_FAILURE);
}

/* No clock is behind GVT, so the worker with the earliest event of all can always go on. */
static void end_round(struct bridge *bridge, struct worker *worker, struct round *round)
{
    struct world *world = worker->world;
    struct gvt *gvt = bridge->gvt;
    const struct event least = event_before(&bridge->least, &round->least, world->plan.seed)
                                   ? bridge->least
                                   : round->least;
    const enum halt halt = round->halt;
    link_release_rows(bridge, round);
    *round = (struct round){0};
    bridge->round++;
    bridge->has_reported = false;

    for (uint32_t rank = 0; rank < bridge->count; rank++)
        if (atomic_load_explicit(clock_of(world, rank), memory_order_relaxed) < least.time)
            atomic_store_explicit(clock_of(world, rank), least.time, memory_order_relaxed);
    if (halt != HALT_NONE)
        world_halt(world, halt);
    if (halt != HALT_NONE || least.time >= bridge->bound)
        bridge->gvt = NULL;
    gvt_end_round(gvt, worker, &least);
}

static void follow_rounds(struct bridge *bridge, struct worker *worker)
{
    struct round *round = &bridge->rounds[bridge->round % OPEN_ROUNDS];
    if (bridge->has_reported && round->reports == bridge->count - 1 && round->in_flight == 0)
        end_round(bridge, worker, round);
    if (bridge->gvt && (bridge->rounds[bridge->round % OPEN_ROUNDS].reports ||
                        atomic_load_explicit(&bridge->wish, memory_order_relaxed) != HALT_NONE))
        gvt_begin_round(bridge->gvt, worker->world);
}

static bool take_lock(struct bridge *bridge)
{
    if (!link_try(bridge, HELD_BY_WORKER))
        return false;
    if (bridge->gvt)
        return true;
    link_unlock(bridge);
    return false;
}

void rounds_receive(struct worker *worker)
{
    struct bridge *bridge = worker->world->bridge;
    if (atomic_load_explicit(&bridge->is_alarmed, memory_order_relaxed))
        world_halt(worker->world, HALT_FAILURE);
    if (!take_lock(bridge))
        return;
    link_receive(bridge, worker);
    follow_rounds(bridge, worker);
    link_unlock(bridge);
}

/* The caller's own clock may be from before its last batch. */
static double slowest_clock(struct worker *worker)
{
    const struct world *world = worker->world;
    const struct event *front = queue_front(&worker->queue);
    double slowest = front ? front->time : INFINITY;
    for (uint32_t i = 0; i < world->worker_count; i++)
        if (i != worker->index)
            slowest =
                fmin(slowest, atomic_load_explicit(&world->clocks[i].time, memory_order_relaxed));
    return slowest;
}

static void ship_crates(struct bridge *bridge, double now)
{
    for (uint32_t rank = 0; rank < bridge->count; rank++) {
        struct peer *peer = &bridge->peers[rank];
        const bool has_news =
            peer->told != bridge->clock && now > peer->told_at + CLOCK_SECONDS * bridge->count;
        if (rank != bridge->self && (peer->crate || has_news)) {
            link_ship(bridge, rank);
            peer->told_at = now;
        }
    }
}

static void ship_reports(struct bridge *bridge, struct worker *worker)
{
    const enum halt wish = atomic_load_explicit(&bridge->wish, memory_order_relaxed);
    struct round *round = &bridge->rounds[bridge->round % OPEN_ROUNDS];
    link_pack_rows(bridge, worker);
    for (uint32_t rank = 0; rank < bridge->count; rank++)
        if (rank != bridge->self)
            link_ship_report(bridge, rank, wish);
    round->halt = wish > round->halt ? wish : round->halt;
    bridge->has_reported = true;
    atomic_store_explicit(&bridge->has_least, false, memory_order_relaxed);
}

void rounds_send(struct worker *worker)
{
    struct bridge *bridge = worker->world->bridge;
    if (!take_lock(bridge))
        return;
    const bool has_least = atomic_load_explicit(&bridge->has_least, memory_order_acquire);
    const double now = clock_seconds();
    bridge->clock = slowest_clock(worker);
    link_pack_mail(bridge, worker);
    if (has_least)
        ship_reports(bridge, worker);
    else
        ship_crates(bridge, now);
    keep_rows_safe(bridge, now);
    follow_rounds(bridge, worker);
    link_unlock(bridge);
}
