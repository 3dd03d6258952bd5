#include "engine/kernel/start.h"

#include "engine/bridge/bridge.h"
#include "engine/kernel/blame.h"
#include "engine/kernel/jobs.h"
#include "engine/kernel/worker.h"

enum { PROBED_LPS = 32 };

static const double PROBE_SECONDS = 0.01;

static void call(struct worker *worker, uint32_t id, void (*callback)(struct weft_lp *lp))
{
    struct lp *lp = world_lp(worker->world, id);
    worker_enter(worker, lp, id, worker->world->plan.start, &lp->core.random);
    callback(&worker->handle);
    worker_move(worker, IN_ENGINE);
    rows_keep_by_lp(worker);
}

static void start_lp(struct worker *worker, uint32_t id)
{
    const struct plan *plan = &worker->world->plan;
    struct lp *lp = world_lp(worker->world, id);
    lp->core.last = EVENT_DAWN;
    lp->core.random = weft_random_stream(plan->seed, id);
    if (plan->init)
        call(worker, id, plan->init);
}

static void prepare(struct worker *worker)
{
    const struct world *world = worker->world;
    outbox_init(&worker->outbox, &worker->chunks, world->inboxes, world->inbox_count);
    worker->role = ROLE_INIT;
}

static void start_own_lps(struct worker *worker)
{
    prepare(worker);
    for (uint32_t i = 0; i < worker->lp_count && !world_interrupted(worker->world); i++)
        start_lp(worker, worker->lps[i]);
    outbox_post(&worker->outbox);
    rows_hand_over(worker);
}

static void settle_own_lps(struct worker *worker)
{
    const struct world *world = worker->world;
    for (uint32_t i = 0; i < worker->lp_count && !world_interrupted(world); i++)
        call(worker, worker->lps[i], world->plan.layer.settle);
}

static void probe(struct worker *worker)
{
    const struct world *world = worker->world;
    const uint32_t lps = world->plan.lps;
    const uint32_t wanted = lps < PROBED_LPS ? lps : PROBED_LPS;
    const double deadline = clock_seconds() + PROBE_SECONDS;
    size_t bytes = 0;
    uint64_t events = 0;
    uint32_t count = 0;
    prepare(worker);
    do {
        const uint32_t id = (uint32_t)((uint64_t)count * lps / wanted);
        start_lp(worker, id);
        bytes += world->state_bytes + heap_snapshot_size(world_lp(world, id)->heap);
        events += world_lp(world, id)->sent;
    } while (++count < wanted && clock_seconds() < deadline);
    world->outcome->probed_bytes = bytes / count;
    world->outcome->probed_events = events / count;
}

/* After an interrupt, some LPs have not been started. */
static bool all_go_on(struct world *world)
{
    if (bridge_meet(world) && world->standing.is_interrupted)
        outcome_fail(world->outcome, WEFT_INTERRUPTED, "interrupted");
    return world->outcome->status == WEFT_OK;
}

static bool settle_lps(struct world *world)
{
    if (world->bridge && world->plan.layer.introduce)
        world->plan.layer.introduce(world->workers);
    return bridge_meet(world) && world_each(world, settle_own_lps, NULL);
}

bool start_lps(struct world *world)
{
    if (world->plan.is_probe) {
        world_each(world, probe, NULL);
        return false;
    }
    return world_each(world, start_own_lps, NULL) && all_go_on(world) &&
           (!world->plan.layer.settle || settle_lps(world)) &&
           world_each(world, worker_gather_events, NULL) && all_go_on(world) &&
           bridge_write_rows(world);
}
