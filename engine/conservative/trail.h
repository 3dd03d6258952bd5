/* The keys and rows of the events that a worker has run and GVT has not passed, in order. They
 * count only then, since another worker may yet fail or stop at an earlier event. For the worker,
 * or the leader between stretches. */
#ifndef ENGINE_CONSERVATIVE_TRAIL_H
#define ENGINE_CONSERVATIVE_TRAIL_H

#include "engine/kernel/world.h"

/* Events, with their rows for payload. */
struct trail {
    char *bytes;
    size_t start, end, capacity;
    double committed; /* the time of the latest event that has left it */
};

void trail_make_room(struct trail *trail, struct worker *worker, size_t bytes);

/* Adds the event that the worker has just handled, and takes its rows. */
HOT_INLINE void trail_add(struct trail *trail, struct worker *worker, const struct event *event)
{
    const size_t rows = worker->rows.size;
    const size_t bytes = sizeof *event + round_up(rows, 8);
    if (UNLIKELY(trail->capacity - trail->end < bytes))
        trail_make_room(trail, worker, bytes);
    struct event *entry = (struct event *)(trail->bytes + trail->end);
    *entry = *event;
    entry->size = (uint32_t)rows;
    trail->end += bytes;
    if (UNLIKELY(rows)) {
        memcpy(entry + 1, worker->rows.bytes, rows);
        worker->rows.size = 0;
    }
}

static inline size_t trail_size(const struct trail *trail)
{
    return trail->end - trail->start;
}

/* Removes the events before `key`, and hands over their rows. */
void trail_commit(struct trail *trail, struct worker *worker, const struct event *key);

/* Removes all that are left, and takes them out of the worker's count. */
void trail_disown(struct trail *trail, struct worker *worker);

#endif
