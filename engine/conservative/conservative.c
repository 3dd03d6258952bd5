/* Starting a stretch, and settling after it. When it ends early, some workers may have run events
 * that the sequential kernel would not have come to. Their rows and counts can be dropped, but
 * their effect on the LPs cannot. */
#include "engine/conservative/conservative.h"

#include "engine/conservative/walker.h"
#include "engine/kernel/blame.h"
#include "engine/kernel/jobs.h"
#include "engine/kernel/worker.h"

enum { LONGEST_TRAIL = 256 << 10 };

static const double WIND_DOWN_SECONDS = 1;

void *conservative_open(struct world *world)
{
    struct conservative *kernel = world_allocate(world, 1, sizeof *kernel);
    kernel->world = world;
    kernel->walkers = world_allocate(world, world->worker_count, sizeof(struct walker));
    kernel->gvt.reports = world_allocate(world, world->worker_count, sizeof(struct report));
    promises_open(&kernel->promises, world);
    for (uint32_t i = 0; i < world->worker_count; i++)
        kernel->walkers[i] = (struct walker){
            .trail.committed = -INFINITY,
            .batch = 1,
            .shaker = weft_random_stream(~world->plan.seed, i),
        };
    return kernel;
}

static void prepare_stretch(struct conservative *kernel, double bound)
{
    struct world *world = kernel->world;
    const struct event *first = NULL;
    world_earliest(world, &first);
    const double share = (double)budget_room(&world->budget) / 32 / world->worker_count;
    kernel->trail_limit = (size_t)fmax(0, fmin(share, LONGEST_TRAIL));
    kernel->bound = bound;
    kernel->deadline = INFINITY;
    promises_reset(&kernel->promises, first->time + world->plan.lookahead);
    gvt_reset(&kernel->gvt, world, first);
    for (uint32_t i = 0; i < world->worker_count; i++) {
        gvt_view_reset(&kernel->walkers[i].gvt, first);
        kernel->walkers[i].safe = first->time;
    }
}

/* After an interrupt, the workers that are behind catch up with the one in front. */
static enum halt wind_down(struct conservative *kernel)
{
    const struct world *world = kernel->world;
    double reached = -INFINITY;
    for (uint32_t i = 0; i < world->worker_count; i++)
        reached = fmax(reached, world->workers[i].handle.now);
    kernel->bound = fmin(kernel->bound, nextafter(reached, INFINITY));
    kernel->deadline = clock_seconds() + WIND_DOWN_SECONDS;
    return world_stretch(kernel->world, ROLE_SAFE, walker_work, kernel);
}

/* Keeps the rows and counts of the events before `key`. True if no other event has begun, but for
 * that at which `ender` has ended. */
static bool cut_before(const struct conservative *kernel, const struct event *key,
                       const struct walker *ender)
{
    struct world *world = kernel->world;
    bool is_clean = true;
    for (uint32_t i = 0; i < world->worker_count; i++) {
        struct walker *walker = &kernel->walkers[i];
        trail_commit(&walker->trail, &world->workers[i], key);
        is_clean &= trail_size(&walker->trail) == 0 && (walker == ender || !walker->has_ended);
        trail_disown(&walker->trail, &world->workers[i]);
        world->now = fmax(world->now, walker->trail.committed);
    }
    rows_write_final(world->workers);
    return is_clean;
}

/* GVT has reached the event at which this worker ended, so the run ends there too. */
static void end_run(const struct conservative *kernel, uint32_t index)
{
    struct world *world = kernel->world;
    struct worker *worker = &world->workers[index];
    const struct walker *walker = &kernel->walkers[index];
    const bool has_stopped = walker->trap == TRAP_NONE;
    struct event key = walker->end;
    if (has_stopped)
        key = event_as(key, EVENT_DATA, 0); /* just after it */
    const bool is_clean = cut_before(kernel, &key, walker);
    world->now = key.time;

    if (has_stopped && is_clean) {
        atomic_store_explicit(&world->stop_requested, true, memory_order_relaxed);
    } else if (has_stopped || (walker->trap == TRAP_LIMIT && world->worker_count > 1)) {
        world_start_again(world, has_stopped ? key.time : -INFINITY, has_stopped);
    } else {
        worker->event = &walker->end;
        world_blame(world, worker, walker->trap);
    }
}

void conservative_advance(void *data, double bound)
{
    struct conservative *kernel = data;
    struct world *world = kernel->world;
    prepare_stretch(kernel, bound);
    enum halt halt = world_stretch(world, ROLE_SAFE, walker_work, kernel);
    if (halt == HALT_INTERRUPT)
        halt = wind_down(kernel);

    const struct event *cutoff = atomic_load(&world->cutoff);
    if (halt != HALT_FAILURE && cutoff && event_same(cutoff, &kernel->gvt.value))
        end_run(kernel, world->owners[cutoff->target]);
    else if (!cut_before(kernel, &kernel->gvt.value, NULL) || halt != HALT_NONE)
        outcome_fail(world->outcome, WEFT_INTERRUPTED, "interrupted");
}
