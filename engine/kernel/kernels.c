#include "engine/kernel/kernels.h"

#include "engine/bridge/ranks.h"
#include "engine/conservative/conservative.h"
#include "engine/kernel/sequential.h"
#include "engine/shared_queue/shared_queue.h"
#include "engine/timewarp/shifts.h"
#include "engine/timewarp/timewarp.h"

static void *open_sequential(struct world *world)
{
    return world;
}

static void advance_sequential(void *world, double bound)
{
    sequential_advance(world, bound, UINT64_MAX);
}

static void *open_optimistic(struct world *world)
{
    return timewarp_new(world);
}

static void advance_optimistic(void *timewarp, double bound)
{
    timewarp_advance_for(timewarp, bound, INFINITY);
}

static double latest_optimistic(const void *timewarp)
{
    return timewarp_latest(timewarp);
}

static const struct kernel KERNELS[] = {
    [SYNC_AUTO] = {"optimistic", shifts_open, shifts_advance, shifts_latest},
    [SYNC_SEQUENTIAL] = {"sequential", open_sequential, advance_sequential, NULL},
    [SYNC_OPTIMISTIC] = {"optimistic", open_optimistic, advance_optimistic, latest_optimistic},
    [SYNC_CONSERVATIVE] = {"conservative", conservative_open, conservative_advance, NULL},
    [SYNC_SHARED_QUEUE] = {"shared-queue", shared_queue_open, shared_queue_advance, NULL},
};

const struct kernel *kernel_of(const struct plan *plan)
{
    const enum sync_mode mode = plan_kernel(plan);
    const bool parks = mode == SYNC_OPTIMISTIC && plan->may_park && plan_threads(plan) > 1;
    return &KERNELS[parks ? SYNC_AUTO : mode];
}

const char *kernel_name(enum sync_mode kernel)
{
    return KERNELS[kernel].name;
}

enum sync_mode plan_kernel(const struct plan *plan)
{
    if (plan->layer.is_stepped)
        return SYNC_SEQUENTIAL;
    if (plan->sync != SYNC_AUTO)
        return plan->sync;
    const bool is_parallel = (plan->threads > 1 && plan->lps > 1) || plan->ranks;
    return is_parallel || plan->shake ? SYNC_OPTIMISTIC : SYNC_SEQUENTIAL;
}

uint32_t plan_threads(const struct plan *plan)
{
    if (plan->layer.is_stepped)
        return plan->sync == SYNC_SEQUENTIAL ? 1 : plan->threads;
    if (plan_kernel(plan) == SYNC_SEQUENTIAL)
        return 1;
    const uint32_t lps = (plan->lps - 1) / ranks_count(plan->ranks) + 1;
    return plan->threads < lps ? plan->threads : lps;
}

const char *plan_refusal(const struct plan *plan)
{
    if (plan_kernel(plan) != SYNC_CONSERVATIVE && plan_kernel(plan) != SYNC_SHARED_QUEUE)
        return NULL;
    if (plan->ranks)
        return "that kernel does not cross ranks; use --sync optimistic, or run without mpirun";
    if (plan->model->shares)
        return "its LPs share memory; use --sync optimistic or sequential";
    if (plan->sync == SYNC_CONSERVATIVE && plan->lookahead == 0)
        return "it declares no lookahead; set `lookahead` in its setup to the least delay of an "
               "event for another LP, or use --sync optimistic";
    if (plan->balance == BALANCE_GRANULATE || plan->balance == BALANCE_KMEDOIDS)
        return "only --sync optimistic moves LPs between workers; leave out --balance";
    return NULL;
}
