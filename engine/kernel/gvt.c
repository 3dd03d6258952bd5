#include "engine/kernel/gvt.h"

#include "engine/bridge/rounds.h"
#include "engine/kernel/jobs.h"
#include "engine/kernel/worker.h"
#include "scheduler/tree.h"

void gvt_reset(struct gvt *gvt, const struct world *world, const struct event *first)
{
    gvt->value = *first;
    atomic_store_explicit(&gvt->phase, 0, memory_order_relaxed);
    for (uint32_t i = 0; i * TREE_FAN + 1 < world->worker_count; i++)
        atomic_store_explicit(&gvt->reports[i].arrivals, 0, memory_order_relaxed);
}

void gvt_view_reset(struct gvt_view *view, const struct event *first)
{
    *view = (struct gvt_view){.value = *first, .posted = EVENT_NEVER, .reported = EVENT_DAWN};
}

bool gvt_look(const struct gvt *gvt, struct gvt_view *view, const struct worker *worker)
{
    const uint64_t phase = atomic_load(&gvt->phase);
    if (phase == view->phase)
        return false;
    worker_ring_on(worker);
    /* No further round can end before this worker reports again, so `value` holds still. */
    const bool has_ended = phase / 2 != view->phase / 2;
    if (has_ended)
        view->value = gvt->value;
    view->phase = phase;
    view->owes_report = phase % 2;
    return has_ended;
}

double gvt_note_mail(struct gvt_view *view, struct worker *worker, uint32_t to)
{
    const uint64_t seed = worker->world->plan.seed;
    const struct event *first = outbox_earliest(&worker->outbox, to, seed);
    if (event_before(first, &view->posted, seed))
        view->posted = *first;
    return first->time;
}

void gvt_show_progress(const struct gvt_view *view, struct worker *worker)
{
    struct world *world = worker->world;
    atomic_store_explicit(&worker->shown_events, worker_committed(worker), memory_order_relaxed);
    if (worker->index == 0 && view->value.time < world->plan.until)
        atomic_store_explicit(&world->shown_time, view->value.time, memory_order_relaxed);
}

void gvt_end_round(struct gvt *gvt, struct worker *worker, const struct event *least)
{
    struct world *world = worker->world;

    /* Every worker has handed over its rows from before the previous GVT, and no others. */
    struct chunk *rows = inbox_collect(&world->final_rows);
    if (event_before(&gvt->value, least, world->plan.seed))
        gvt->value = *least;
    atomic_fetch_add(&gvt->phase, 1);
    world_ring(world);

    /* The others go on meanwhile. None can come here before this worker has reported again. */
    if (!rows_write(worker, rows))
        world_halt(world, HALT_FAILURE);
}

/* True if that completes the root. */
static bool pass_up(struct report *reports, const struct world *world, uint32_t node)
{
    for (; tree_arrive(&reports[node].arrivals, node, world->worker_count);
         node = tree_parent(node)) {
        TREE_EACH_CHILD(child, node, world->worker_count)
            if (event_before(&reports[child].key, &reports[node].key, world->plan.seed))
                reports[node].key = reports[child].key;
        if (node == 0)
            return true;
    }
    return false;
}

void gvt_report(struct gvt *gvt, struct gvt_view *view, struct worker *worker)
{
    const struct event *front = queue_front(&worker->queue);
    const bool front_is_less =
        front && event_before(front, &view->posted, worker->world->plan.seed);
    gvt->reports[worker->index].key = view->reported = front_is_less ? *front : view->posted;
    view->posted = EVENT_NEVER;
    view->owes_report = false;
    if (!pass_up(gvt->reports, worker->world, worker->index))
        return;
    if (worker->world->bridge)
        rounds_report(worker->world, &gvt->reports[0].key);
    else
        gvt_end_round(gvt, worker, &gvt->reports[0].key);
}

bool gvt_request(struct gvt *gvt, const struct gvt_view *view, const struct world *world)
{
    uint64_t idle = view->phase;
    if (idle % 2 || !atomic_compare_exchange_strong(&gvt->phase, &idle, idle + 1))
        return false;
    world_ring(world);
    return true;
}

void gvt_begin_round(struct gvt *gvt, const struct world *world)
{
    gvt_request(gvt, &(struct gvt_view){.phase = atomic_load(&gvt->phase)}, world);
}
