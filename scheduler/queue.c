#include "scheduler/queue.h"

enum {
    CROWDED = 2048,     /* a bucket that is spread rather than sorted */
    PER_BUCKET = 8,     /* events when a rung is made; more arrive before a bucket's turn */
    MOST_BUCKETS = 512, /* whose write positions stay in cache */
    FEW_LATE = 64,
};

/* The ladder always has a first rung. In this state it sends every event to `beyond`. */
static void reset_first_rung(struct queue *queue)
{
    queue->depth = 1;
    queue->rungs[0].last = -INFINITY;
    queue->rungs[0].count = 0;
    queue->rungs[0].unopened = 0;
}

void queue_init(struct queue *queue, struct chunk_pool *pool, uint64_t seed)
{
    *queue = (struct queue){.pool = pool, .seed = seed};
    reset_first_rung(queue);
}

struct event *queue_add_late(struct queue *queue, const struct event *header)
{
    struct event_index *heap = &queue->late;
    if (heap->count == heap->capacity)
        heap->entries = arena_grow(queue->pool->arena, heap->entries, &heap->capacity, heap->count,
                                   heap->count + 1, sizeof(struct entry));
    struct event *event = event_list_add(&queue->late_events, queue->pool, event_bytes(header));
    *event = *header;

    const struct entry entry = entry_of(event, header->time);
    size_t at = heap->count++;
    for (; at > 0 && entry_before(entry, heap->entries[(at - 1) / 2], queue->seed);
         at = (at - 1) / 2)
        heap->entries[at] = heap->entries[(at - 1) / 2];
    heap->entries[at] = entry;
    return event;
}

void queue_pop_late(struct queue *queue)
{
    struct entry *heap = queue->late.entries;
    const size_t count = --queue->late.count;
    const struct entry entry = heap[count];
    size_t at = 0;
    for (size_t child = 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count && entry_before(heap[child + 1], heap[child], queue->seed);
        if (!entry_before(heap[child], entry, queue->seed))
            break;
        heap[at] = heap[child];
    }
    heap[at] = entry;
}

void queue_push_chunks(struct queue *queue, struct chunk *chunks)
{
    for (; chunks; chunks = chunk_give(queue->pool, chunks)) {
        chunk_prefetch(chunks->next);
        CHUNK_EACH (event, chunks)
            queue_push(queue, event);
    }
}

static void fit_rung(struct rung *rung, const struct chunk *chunks, size_t events)
{
    double start = INFINITY;
    double last = -INFINITY;
    for (const struct chunk *chunk = chunks; chunk; chunk = chunk->next) {
        chunk_prefetch(chunk->next);
        CHUNK_EACH (event, chunk) {
            start = event->time < start ? event->time : start;
            last = event->time > last ? event->time : last;
        }
    }
    rung->start = start;
    rung->last = last;
    rung->count = events / PER_BUCKET < MOST_BUCKETS ? events / PER_BUCKET : MOST_BUCKETS;
    rung->scale = ((double)rung->count - 0.5) / (last - start);
    if (rung->count < 2 || !isnormal(rung->scale)) {
        rung->count = 1;
        rung->scale = 0;
    }
}

static void sort_chunks(struct queue *queue, struct chunk *chunks, size_t count)
{
    event_sort(&queue->sorted, queue->pool->arena, chunks, count, queue->seed);
    queue->open_chunks = chunks;
    queue->next = queue->sorted.entries;
    queue->end = queue->next + count;
}

/* Makes a rung of the events in `list`. Those that cannot be told apart by time are sorted. */
static void add_rung(struct queue *queue, struct event_list *list)
{
    const size_t events = list->count;
    struct chunk *chunks = event_list_take(list);
    struct rung *rung = &queue->rungs[queue->depth++];
    fit_rung(rung, chunks, events);
    if (rung->count == 1) {
        rung->unopened = 1;
        sort_chunks(queue, chunks, events);
        return;
    }

    rung->unopened = 0;
    if (rung->count > rung->capacity) {
        rung->buckets = arena_grow(queue->pool->arena, rung->buckets, &rung->capacity, 0,
                                   rung->count, sizeof(struct event_list));
        memset(rung->buckets, 0, rung->capacity * sizeof(struct event_list));
    }
    for (; chunks; chunks = chunk_give(queue->pool, chunks)) {
        chunk_prefetch(chunks->next);
        CHUNK_EACH (event, chunks) {
            struct event_list *bucket =
                &rung->buckets[(int32_t)((event->time - rung->start) * rung->scale)];
            event_copy(event_list_add(bucket, queue->pool, event_bytes(event)), event);
        }
    }
}

static void open_list(struct queue *queue, struct event_list *list, size_t crowded)
{
    const size_t count = list->count;
    if (count > crowded && queue->depth < QUEUE_RUNGS)
        add_rung(queue, list);
    else
        sort_chunks(queue, event_list_take(list), count);
}

static void close_bucket(struct queue *queue)
{
    chunk_give_all(queue->pool, queue->open_chunks);
    if (queue->late_events.chunks)
        chunk_give_all(queue->pool, event_list_take(&queue->late_events));
    queue->open_chunks = NULL;
    queue->next = queue->end;
    queue->late.count = 0;
}

/* Takes one step towards the next event. False if there is none. */
static bool open_next_bucket(struct queue *queue)
{
    close_bucket(queue);
    struct rung *rung = &queue->rungs[queue->depth - 1];
    for (size_t i = (size_t)(int32_t)rung->unopened; i < rung->count; i++) {
        if (rung->buckets[i].count) {
            rung->unopened = (double)(int32_t)(i + 1);
            open_list(queue, &rung->buckets[i], CROWDED);
            return true;
        }
    }
    queue->depth--;
    if (rung->beyond.count) {
        add_rung(queue, &rung->beyond);
    } else if (queue->depth == 0) {
        reset_first_rung(queue);
        return false;
    }
    return true;
}

/* A bucket that draws more events than it had is too wide. Opening what is left of it afresh
 * gives it a finer rung, and frees the late events that have been served. */
static void reopen_bucket(struct queue *queue)
{
    struct event_list left = {0};
    for (const struct entry *entry = queue->next; entry != queue->end; entry++)
        event_copy(event_list_add(&left, queue->pool, event_bytes(entry->event)), entry->event);
    for (size_t i = 0; i < queue->late.count; i++) {
        const struct event *event = queue->late.entries[i].event;
        event_copy(event_list_add(&left, queue->pool, event_bytes(event)), event);
    }
    close_bucket(queue);
    open_list(queue, &left, FEW_LATE);
}

static const struct event *earliest(struct queue *queue)
{
    if (queue->late.count && queue->late_events.count > FEW_LATE + 2 * queue->sorted.count)
        reopen_bucket(queue);
    while (queue->next == queue->end && queue->late.count == 0)
        if (!open_next_bucket(queue))
            return NULL;
    queue->front_is_late =
        queue->late.count && (queue->next == queue->end ||
                              entry_before(*queue->late.entries, *queue->next, queue->seed));
    return queue->front_is_late ? queue->late.entries->event : queue->next->event;
}

const struct event *queue_seek(struct queue *queue)
{
    for (;;) {
        const struct event *front = earliest(queue);
        if (!front || event_kind(front) != EVENT_ANTI)
            return front;

        const struct event anti = *front;
        queue_pop(queue);
        front = earliest(queue);
        if (!front || !event_same(front, &anti)) {
            queue_add(queue, anti);
            return earliest(queue);
        }
        queue_pop(queue);
    }
}

struct chunk *queue_take_all(struct queue *queue)
{
    struct event_list all = {0};
    for (const struct event *event = NULL; (event = queue_front(queue)); queue_pop(queue))
        event_copy(event_list_add(&all, queue->pool, event_bytes(event)), event);
    event_index_free(&queue->sorted, queue->pool->arena);
    event_index_free(&queue->late, queue->pool->arena);
    queue->next = queue->end = NULL;
    return event_list_take(&all);
}
