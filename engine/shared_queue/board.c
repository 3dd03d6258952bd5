#include "engine/shared_queue/board.h"

#include "engine/kernel/worker.h"
#include "engine/results/writer.h"
#include "engine/state/rollback.h"

enum {
    WINDOW_PER_WORKER = 8,
    /* Tasks far in the future stay while nearer ones come and go, and must not crowd those out. */
    WINDOWS = 4,
    LOCK_NAP = 100, /* microseconds; nobody rings */
};

void board_open(struct board *board, struct world *world)
{
    board->world = world;
    board->window = WINDOW_PER_WORKER * world->worker_count;
    board->capacity = 2 * WINDOWS * board->window;
    board->tasks = board->slots = world_allocate(world, board->capacity, sizeof(struct task));
    board->committed = -INFINITY;
    /* The leader's own arena is in use outside the lock. */
    board->chunks.arena = &world->arena;
    board->queue = &world->workers->queue;
    board->queue->pool = &board->chunks;
}

bool board_lock(struct board *board, struct worker *worker)
{
    const struct world *world = worker->world;
    struct bell bell = {0};
    struct waiter waiter = {.bell = &bell, .crowded = world->crowded, .nap = LOCK_NAP};
    while (atomic_exchange_explicit(&board->lock, true, memory_order_acquire)) {
        while (atomic_load_explicit(&board->lock, memory_order_relaxed)) {
            if (atomic_load(&world->halt) == HALT_FAILURE)
                return false;
            wait_a_little(&waiter);
        }
    }
    return true;
}

void board_unlock(struct board *board)
{
    atomic_store_explicit(&board->lock, false, memory_order_release);
}

struct event board_horizon(struct board *board)
{
    const struct event *front = queue_front(board->queue);
    if (board->count &&
        (!front || event_before(&board->tasks->key, front, board->world->plan.seed)))
        return board->tasks->key;
    return front ? *front : EVENT_NEVER;
}

static _Atomic uint32_t *lock_of(const struct board *board, const struct event *event)
{
    return &world_lp(board->world, event->target)->lock;
}

static bool is_locked(const struct board *board, const struct event *event)
{
    return atomic_load_explicit(lock_of(board, event), memory_order_relaxed);
}

/* Makes the queue's front the task at `at`, if it belongs there. The horizon always gets a place,
 * and it leaves before another can need one. */
static void admit(struct board *board, struct worker *worker, uint32_t at)
{
    const struct event *front = queue_front(board->queue);
    if (!front || front->time >= board->bound || (at && board->count >= WINDOWS * board->window) ||
        (at < board->count && event_before(&board->tasks[at].key, front, board->world->plan.seed)))
        return;
    prefetch_to_write(lock_of(board, front));
    if (board->tasks + board->count == board->slots + board->capacity)
        board->tasks = memmove(board->slots, board->tasks, board->count * sizeof(struct task));
    struct task *task = &board->tasks[at];
    memmove(task + 1, task, (board->count++ - at) * sizeof *task);

    struct event_list copy = {0};
    event_copy(event_list_add(&copy, &worker->chunks, event_bytes(front)), front);
    *task = (struct task){.key = *front, .event = event_list_take(&copy)};
    queue_pop(board->queue);
}

static void make_wait(struct task *task, struct worker *worker)
{
    chunk_give_all(&worker->chunks, task->output);
    task->output = NULL;
    task->state = TASK_WAITING;
}

/* Nothing runs beyond a held task, since the run may end there. */
static struct task *find_ready(struct board *board, struct worker *worker, uint32_t from)
{
    for (uint32_t at = 0; at < board->window; at++) {
        admit(board, worker, at);
        struct task *task = &board->tasks[at];
        if (at == board->count || task->state == TASK_HELD)
            break;
        if (at >= from && task->state == TASK_WAITING && !is_locked(board, &task->key))
            return task;
    }
    return NULL;
}

struct task *board_take(struct board *board, struct worker *worker, struct weft_random *shaker)
{
    struct task *task = NULL;
    if (shaker && weft_index(shaker, 2))
        task = find_ready(board, worker, weft_index(shaker, board->window));
    if (!task)
        task = find_ready(board, worker, 0);
    if (!task)
        return NULL;
    task->state = TASK_RUNNING;
    board->running++;
    atomic_store_explicit(lock_of(board, &task->key), 1, memory_order_relaxed);
    for (struct task *later = task + 1; later < board->tasks + board->count; later++)
        if (later->key.target == task->key.target)
            make_wait(later, worker);
    return task;
}

void board_return(struct board *board, const struct task *ended)
{
    struct task *task = board->tasks;
    while (task->event != ended->event)
        task++;
    *task = *ended;
    board->running--;
    atomic_store_explicit(lock_of(board, &task->key), 0, memory_order_relaxed);
}

/* Only while nothing of the LP's could be undone. */
static void trim(const struct board *board, struct worker *worker, const struct event *committed)
{
    struct lp *lp = world_lp(board->world, committed->target);
    if (!is_locked(board, committed) && event_same(&lp->core.last, committed) &&
        heap_can_trim(lp->heap)) {
        checkpoints_drop(worker, lp);
        heap_trim(lp->heap, &worker->arena);
    }
}

bool board_commit_first(struct board *board, struct worker *worker)
{
    const struct task *task = board->tasks++;
    board->count--;
    board->committed = task->key.time;
    bool written = true;
    for (struct chunk *chunk = task->output; chunk; chunk = chunk_give(&worker->chunks, chunk)) {
        CHUNK_EACH(event, chunk) {
            if (event_kind(event) == EVENT_DATA)
                written = writer_add(board->world->writer, (const char *)(event + 1), event->size);
            else
                queue_push(board->queue, event);
        }
    }
    chunk_give(&worker->chunks, task->event);
    if (task->has_freed)
        trim(board, worker, &task->key);
    return written;
}

void board_undo(struct board *board, struct worker *worker)
{
    for (struct task *task = board->tasks; task < board->tasks + board->count; task++) {
        if (task->state == TASK_DONE)
            roll_back(worker, world_lp(board->world, task->key.target), task->key);
        if (task->state != TASK_RUNNING)
            make_wait(task, worker);
    }
}

void board_clear(struct board *board, struct worker *worker)
{
    for (; board->count; board->count--) {
        struct task *task = board->tasks++;
        if (task->state == TASK_DONE)
            worker_discount(worker, &task->key);
        make_wait(task, worker);
        queue_push_chunks(board->queue, task->event);
    }
}
