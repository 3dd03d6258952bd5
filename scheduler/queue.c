#include "scheduler/queue.h"

enum {
    MOST_BUCKETS = 512, /* whose write positions stay in cache */
    FEW_LATE = 64,
};

/* How a list is made into a rung. */
struct grain {
    size_t crowded;    /* a list with no more events is just sorted */
    size_t per_bucket; /* few, if most are yet to come */
    size_t sample;     /* events to take the span from */
};

static const struct grain FULL_BUCKET = {2048, 256, 256};
static const struct grain FLOODED_BUCKET = {FEW_LATE, 8, SIZE_MAX};
static const struct grain BEYOND = {0, 8, SIZE_MAX}; /* no event goes beyond twice running */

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
    /* Mail from many workers comes in many chunks that are nearly empty. */
    for (size_t seen = 0; chunks; chunks = chunk_give(queue->pool, chunks)) {
        const bool is_sparse = seen++ > 0 && chunks->used < SMALL_CHUNK / 4;
        chunk_prefetch(chunks->next, is_sparse ? 2 * CACHE_LINE : SMALL_CHUNK);
        CHUNK_EACH(event, chunks)
            queue_push(queue, event);
    }
}

/* The span comes from the sample, or from all if those have one time. An event
 * outside it goes to the first bucket or beyond the last. */
static void fit_rung(struct rung *rung, const struct chunk *chunks, size_t events,
                     struct grain grain)
{
    double start = INFINITY;
    double last = -INFINITY;
    size_t seen = 0;
    for (const struct chunk *chunk = chunks; chunk; chunk = chunk->next) {
        if (seen >= grain.sample && isnormal(MOST_BUCKETS / (last - start)) &&
            isnormal(1 / (last - start)))
            break;
        CHUNK_EACH(event, chunk) {
            start = event->time < start ? event->time : start;
            last = event->time > last ? event->time : last;
            seen++;
        }
    }
    rung->start = start;
    rung->last = last;
    rung->count =
        events / grain.per_bucket < MOST_BUCKETS ? events / grain.per_bucket : MOST_BUCKETS;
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
static void add_rung(struct queue *queue, struct event_list *list, struct grain grain)
{
    const size_t events = list->count;
    struct chunk *chunks = event_list_take(list);
    struct rung *rung = &queue->rungs[queue->depth++];
    fit_rung(rung, chunks, events, grain);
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
        CHUNK_EACH(event, chunks) {
            const double at = (event->time - rung->start) * rung->scale;
            struct event_list *bucket =
                event->time > rung->last ? &rung->beyond : &rung->buckets[at > 0 ? (int32_t)at : 0];
            event_copy(event_list_add(bucket, queue->pool, event_bytes(event)), event);
        }
    }
}

static void open_list(struct queue *queue, struct event_list *list, struct grain grain)
{
    const size_t count = list->count;
    if (count > grain.crowded && queue->depth < QUEUE_RUNGS)
        add_rung(queue, list, grain);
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
            open_list(queue, &rung->buckets[i], FULL_BUCKET);
            return true;
        }
    }
    queue->depth--;
    if (rung->beyond.count) {
        add_rung(queue, &rung->beyond, BEYOND);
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
    open_list(queue, &left, FLOODED_BUCKET);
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

size_t queue_count(const struct queue *queue)
{
    size_t count = (size_t)(queue->end - queue->next) + queue->late.count;
    for (const struct rung *rung = queue->rungs; rung < queue->rungs + queue->depth; rung++) {
        count += rung->beyond.count;
        for (size_t i = (size_t)rung->unopened; i < rung->count; i++)
            count += rung->buckets[i].count;
    }
    return count;
}
