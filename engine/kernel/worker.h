/* What a worker does for an event under any kernel: find it, fetch its LP, make the callback, route
 * its sends and count it. For the worker's own thread, or the leader between jobs. */
#ifndef ENGINE_KERNEL_WORKER_H
#define ENGINE_KERNEL_WORKER_H

#include "engine/kernel/world.h"

/* The worker's earliest event, between stretches. Any notice is then of something already undone.
 */
HOT_INLINE const struct event *worker_settled_front(struct worker *worker)
{
    const struct event *front = queue_front(&worker->queue);
    for (; UNLIKELY(front && event_kind(front) == EVENT_NOTICE);
         front = queue_front(&worker->queue))
        queue_pop(&worker->queue);
    return front;
}

/* The worker with the earliest pending event, and that event; or NULL. For the leader. */
struct worker *world_earliest(struct world *world, const struct event **event);

HOT_INLINE void worker_count(struct worker *worker, const struct event *event)
{
    worker->processed++;
    worker->control += event_is_control(event);
}

static inline void worker_discount(struct worker *worker, const struct event *event)
{
    worker->undone++;
    worker->control -= event_is_control(event);
}

/* Its part of the model's events that stand. Only the sum over all workers means anything. */
static inline uint64_t worker_committed(const struct worker *worker)
{
    return worker->processed - worker->undone - worker->control;
}

HOT_INLINE struct event *worker_hold_send(struct worker *worker, struct event header)
{
    struct event *event = event_list_add(worker->held_sends, &worker->chunks, event_bytes(&header));
    *event = header;
    return event;
}

/* The queue or the batch of mail that leads to the event's target gets it, as in queue_add. */
HOT_INLINE struct event *worker_route(struct worker *worker, struct event header)
{
    const struct world *world = worker->world;
    struct queue *queue = &worker->queue;
    if (UNLIKELY(worker->held_sends))
        return worker_hold_send(worker, header);
    if (world->inbox_count > 1) {
        const uint32_t owner = world->owners[header.target];
        if (worker->role == ROLE_COMMIT && owner < world->worker_count)
            queue = &world->workers[owner].queue;
        else if (owner != worker->index)
            return outbox_add(&worker->outbox, owner, header);
    }
    return queue_add(queue, header);
}

/* As worker_route, for an event whose payload is padded and ready. */
void worker_forward(struct worker *worker, const struct event *header, const void *payload);

/* Whether there was any. */
bool worker_collect_mail(struct worker *worker);

/* A wait that mail and world_ring end. It sleeps for at most `nap` microseconds at a time. */
static inline struct waiter worker_waiter(const struct worker *worker, uint32_t nap)
{
    const struct world *world = worker->world;
    return (struct waiter){
        .bell = &world->inboxes[worker->index].bell, .crowded = world->crowded, .nap = nap};
}

/* A job: collects the mail and finds the first event, which is too much work for the leader. */
void worker_gather_events(struct worker *worker);

HOT_INLINE void worker_move(struct worker *worker, enum place place)
{
    atomic_signal_fence(memory_order_seq_cst);
    atomic_store_explicit(&worker->place, place, memory_order_relaxed);
    atomic_signal_fence(memory_order_seq_cst);
}

/* Points the handle at an LP and enters the model. Call worker_move(IN_ENGINE) on return. */
HOT_INLINE void worker_enter(struct worker *worker, struct lp *lp, uint32_t id, double now,
                             struct weft_random *random)
{
    worker->lp = lp;
    worker->handle.id = id;
    worker->handle.now = now;
    worker->handle.state = lp_state(lp);
    worker->handle.random = random;
    atomic_store_explicit(&worker->callbacks,
                          atomic_load_explicit(&worker->callbacks, memory_order_relaxed) + 1,
                          memory_order_relaxed);
    worker_move(worker, IN_MODEL);
}

HOT_INLINE void worker_handle(struct worker *worker, struct lp *lp, const struct event *event)
{
    const struct weft_event view = {event + 1, event->size, event->sender, event->type};
    worker->event = event;
    worker_enter(worker, lp, event->target, event->time, &lp->core.random);
    worker->world->plan.handle(&worker->handle, &view);
    worker_move(worker, IN_ENGINE);
}

HOT_INLINE void world_prefetch_lp(const struct world *world, uint32_t id)
{
    const char *lp = (const char *)world_lp(world, id);
    prefetch_to_write(lp);
    prefetch_to_write(lp + CACHE_LINE);
    if (world->lp_stride > (size_t)2 * CACHE_LINE) {
        prefetch_to_write(lp + world->hot_offsets[0]);
        prefetch_to_write(lp + world->hot_offsets[1]);
    }
}

/* Starts fetching what the next few events will need, each step from what the last one fetched. */
HOT_INLINE void worker_prefetch(const struct worker *worker, bool journals)
{
    const struct entry *next = queue_upcoming(&worker->queue, 6);
    if (!next)
        return;
    if (queue_upcoming(&worker->queue, 12))
        __builtin_prefetch(&next[12].event->target);
    world_prefetch_lp(worker->world, next[6].event->target);
    const char *journal = journals ? world_lp(worker->world, next[2].event->target)->journal : NULL;
    if (journal) {
        prefetch_to_write(journal);
        prefetch_to_write(journal + CACHE_LINE - 1);
    }
}

#endif
