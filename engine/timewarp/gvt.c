#include "engine/timewarp/gvt.h"

#include "engine/bridge/rounds.h"

void gvt_reset(struct gvt *gvt, const struct world *world, const struct event *first)
{
    gvt->value = *first;
    atomic_store_explicit(&gvt->phase, 0, memory_order_relaxed);
    atomic_store_explicit(&gvt->missing, world->worker_count, memory_order_relaxed);
}

void gvt_view_reset(struct gvt_view *view, const struct event *first)
{
    *view = (struct gvt_view){.value = *first, .posted = EVENT_NEVER, .reported = EVENT_DAWN};
}

bool gvt_look(const struct gvt *gvt, struct gvt_view *view)
{
    const uint64_t phase = atomic_load(&gvt->phase);
    if (phase == view->phase)
        return false;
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
    if (!rows_write_final(worker))
        world_halt(world, HALT_FAILURE);

    if (event_before(&gvt->value, least, world->plan.seed))
        gvt->value = *least;
    atomic_store_explicit(&gvt->missing, world->worker_count, memory_order_relaxed);
    atomic_fetch_add(&gvt->phase, 1);
    world_ring(world);
}

static void sum_up(struct gvt *gvt, struct worker *worker)
{
    struct world *world = worker->world;
    const struct event *least = &gvt->reports[0].key;
    for (uint32_t i = 1; i < world->worker_count; i++)
        if (event_before(&gvt->reports[i].key, least, world->plan.seed))
            least = &gvt->reports[i].key;
    if (world->bridge)
        rounds_report(world, least);
    else
        gvt_end_round(gvt, worker, least);
}

void gvt_report(struct gvt *gvt, struct gvt_view *view, struct worker *worker)
{
    const struct event *front = queue_front(&worker->queue);
    const bool front_is_less =
        front && event_before(front, &view->posted, worker->world->plan.seed);
    gvt->reports[worker->index].key = view->reported = front_is_less ? *front : view->posted;
    view->posted = EVENT_NEVER;
    view->owes_report = false;
    if (atomic_fetch_sub(&gvt->missing, 1) == 1)
        sum_up(gvt, worker);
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
