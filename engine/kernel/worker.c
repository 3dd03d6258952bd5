#include "engine/kernel/worker.h"

struct worker *world_earliest(struct world *world, const struct event **event)
{
    struct worker *first = NULL;
    *event = NULL;
    for (uint32_t i = 0; i < world->worker_count; i++) {
        const struct event *front = worker_settled_front(&world->workers[i]);
        if (front && (!*event || event_before(front, *event, world->plan.seed))) {
            first = &world->workers[i];
            *event = front;
        }
    }
    return first;
}

void worker_forward(struct worker *worker, const struct event *header, const void *payload)
{
    copy_words(worker_route(worker, *header) + 1, payload, round_up(header->size, 8));
}

bool worker_collect_mail(struct worker *worker)
{
    struct chunk *chunks = inbox_collect(&worker->world->inboxes[worker->index]);
    queue_push_chunks(&worker->queue, chunks);
    return chunks != NULL;
}

void worker_gather_events(struct worker *worker)
{
    worker_collect_mail(worker);
    queue_front(&worker->queue);
}
