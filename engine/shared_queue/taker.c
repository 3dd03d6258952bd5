#include "engine/shared_queue/taker.h"

#include <sched.h>

#include "engine/kernel/guard.h"
#include "engine/kernel/jobs.h"
#include "engine/state/rollback.h"

enum {
    LEAST_LOG = 128 << 10,
    NAP = 1000, /* microseconds */
};

static struct taker *taker_of(const struct worker *worker)
{
    return &((struct shared_queue *)worker->world->job_data)->takers[worker->index];
}

static bool shakes(const struct worker *worker, struct taker *taker, uint32_t one_in)
{
    return worker->world->plan.shake && weft_index(&taker->shaker, one_in) == 0;
}

static void drop_sends(struct worker *worker)
{
    chunk_give_all(&worker->chunks, event_list_take(worker->held_sends));
}

/* The events are still on the board, and their sends never left it. So what a rollback would put
 * back or cancel is dropped. */
static void undo_from(struct worker *worker, const struct event *key)
{
    roll_back(worker, world_lp(worker->world, key->target), *key);
    drop_sends(worker);
}

static void keep_rows(struct worker *worker, const struct event *event)
{
    struct rows *rows = &worker->rows;
    const struct event header = event_as(*event, EVENT_DATA, (uint32_t)rows->size);
    struct event *kept = event_list_add(worker->held_sends, &worker->chunks, event_bytes(&header));
    *kept = header;
    memcpy(kept + 1, rows->bytes, rows->size);
    rows->size = 0;
}

/* Even at the horizon, a gap in a journal would cost the LP a whole checkpoint. And a run that can
 * no longer start again must be able to undo an event that meets the memory limit. */
static bool needs_saving(const struct worker *worker, struct taker *taker, const struct lp *lp)
{
    return !event_same(&taker->task.key, &taker->horizon) || lp->journal ||
           worker->world->has_been_alone || shakes(worker, taker, 4);
}

static void run_event(struct worker *worker)
{
    struct taker *taker = taker_of(worker);
    const struct event *event = (const struct event *)(taker->task.event + 1);
    struct lp *lp = world_lp(worker->world, event->target);
    undo_from(worker, event);
    if (!needs_saving(worker, taker, lp)) {
        worker->role = ROLE_SAFE;
        checkpoints_drop(worker, lp);
        worker_handle(worker, lp, event);
        worker_count(worker, event);
    } else {
        save_before(worker, lp, event);
        worker_count(worker, event);
        worker_handle(worker, lp, event);
        save_after(worker);
        history_close(&worker->history, event);
    }
    if (worker->rows.size)
        keep_rows(worker, event);
}

/* Undone events can keep pages for long, if they are far in the future. */
static void recycle_history(struct worker *worker, struct taker *taker)
{
    struct history *history = &worker->history;
    const bool is_heavy = history->weight > taker->tighten_at;
    if (is_heavy)
        history_tighten(history);
    history_commit(history, &taker->horizon);
    if (is_heavy || history->weight < taker->tighten_at / 4)
        taker->tighten_at = 2 * history->weight + LEAST_LOG;
}

static void run_task(struct worker *worker, struct taker *taker)
{
    struct task *task = &taker->task;
    const double began = clock_seconds();
    recycle_history(worker, taker);
    if (shakes(worker, taker, 16))
        sched_yield();
    worker->role = ROLE_SPECULATE;
    worker->has_freed = false;
    task->trap = guard_run(worker, run_event);
    if (task->trap == TRAP_EXHAUSTED || worker->role == ROLE_REPLAY)
        guard_leave(worker, task->trap);
    if (worker->history.open) {
        save_after(worker);
        history_close(&worker->history, &task->key);
    }

    task->state = task->trap == TRAP_NONE ? TASK_DONE : TASK_HELD;
    if (task->state == TASK_DONE && worker->role == ROLE_SPECULATE && shakes(worker, taker, 8))
        task->state = TASK_WAITING;
    if (task->state != TASK_DONE)
        undo_from(worker, &task->key);
    task->output = event_list_take(&taker->sends);
    task->has_freed = worker->has_freed;
    worker->busy_seconds += clock_seconds() - began;
}

static void commit_first(struct board *board, struct worker *worker)
{
    if (board_commit_first(board, worker))
        return;
    board->is_closed = true;
    world_halt(board->world, HALT_FAILURE);
}

/* An unsaved event that stops the run or fails is the last that counts. */
static void return_task(struct shared_queue *kernel, struct worker *worker, struct taker *taker)
{
    struct board *board = &kernel->board;
    board_return(board, &taker->task);
    if (taker->is_alone)
        board->is_closed = taker->is_alone = false;
    if (worker->role != ROLE_SAFE)
        return;
    if (taker->task.state == TASK_DONE)
        commit_first(board, worker);
    else
        kernel->culprit = worker;
    if (kernel->culprit || worker->has_stopped) {
        board->is_closed = true;
        world_halt(board->world, HALT_HELD);
    }
}

/* Returns the horizon. */
static struct event commit_all_ready(struct board *board, struct worker *worker)
{
    for (;;) {
        const struct event horizon = board_horizon(board);
        if (board->is_closed || !board->count || !event_same(&board->tasks->key, &horizon))
            return horizon;
        const struct task *first = board->tasks;
        if (first->state == TASK_HELD)
            world_halt(board->world, first->trap == TRAP_LIMIT ? HALT_MEMORY : HALT_HELD);
        if (first->state != TASK_DONE)
            return horizon;
        commit_first(board, worker);
    }
}

/* False when the stretch is over. */
static bool goes_on(const struct shared_queue *kernel, const struct taker *taker)
{
    struct world *world = kernel->board.world;
    if (world_interrupted(world))
        world_halt(world, HALT_INTERRUPT);
    if (budget_room(&world->budget) < kernel->spare_memory / 4)
        world_halt(world, HALT_MEMORY);
    return taker->horizon.time < kernel->board.bound && atomic_load(&world->halt) == HALT_NONE;
}

/* A worker that is in an event could not pass a ring on. */
static void announce(struct board *board)
{
    if (!board->has_idlers)
        return;
    board->has_idlers = false;
    atomic_fetch_add(&board->news, 1);
    for (uint32_t i = 0; i < board->world->worker_count; i++)
        bell_ring(&board->world->inboxes[i].bell);
}

/* Frees the lock, and returns when a task has ended or the engine has failed. */
static void await_news(struct board *board, const struct worker *worker)
{
    const uint32_t seen = atomic_load(&board->news);
    board->has_idlers = true;
    board_unlock(board);
    struct waiter waiter = worker_waiter(worker, NAP);
    while (atomic_load(&board->news) == seen && atomic_load(&board->world->halt) != HALT_FAILURE)
        wait_a_little(&waiter);
    wait_end(&waiter);
}

static void show_progress(struct worker *worker, const struct taker *taker)
{
    atomic_store_explicit(&worker->shown_events, worker_committed(worker), memory_order_relaxed);
    if (worker->processed % 16 == 0)
        atomic_store_explicit(&worker->world->shown_time, taker->horizon.time,
                              memory_order_relaxed);
}

void taker_work(struct worker *worker)
{
    struct shared_queue *kernel = worker->world->job_data;
    struct board *board = &kernel->board;
    struct taker *taker = taker_of(worker);
    struct weft_random *shaker = worker->world->plan.shake ? &taker->shaker : NULL;
    worker->held_sends = &taker->sends;

    for (bool has_task = false; board_lock(board, worker);) {
        if (has_task) {
            return_task(kernel, worker, taker);
            announce(board);
        }
        taker->horizon = commit_all_ready(board, worker);
        if (!goes_on(kernel, taker)) {
            board_unlock(board);
            break;
        }
        const struct task *task = board->is_closed ? NULL : board_take(board, worker, shaker);
        has_task = task != NULL;
        if (!has_task) {
            await_news(board, worker);
            continue;
        }
        taker->task = *task;
        board_unlock(board);
        run_task(worker, taker);
        show_progress(worker, taker);
    }
}

static void undo_others(struct board *board, struct worker *worker)
{
    struct world *world = worker->world;
    const struct aside aside = callback_set_aside(worker);
    const struct event_list sends = *worker->held_sends;
    *worker->held_sends = (struct event_list){0};
    board_undo(board, worker);
    drop_sends(worker);
    for (uint32_t id = 0; id < world->plan.lps; id++)
        checkpoints_drop(worker, world_lp(world, id));
    *worker->held_sends = sends;
    callback_take_up(worker, &aside);
}

void taker_be_alone(struct worker *worker)
{
    struct board *board = &((struct shared_queue *)worker->world->job_data)->board;
    struct taker *taker = taker_of(worker);
    if (taker->is_alone)
        return;
    const enum place place = atomic_load_explicit(&worker->place, memory_order_relaxed);
    worker_move(worker, IN_ENGINE);
    for (;; await_news(board, worker)) {
        if (atomic_load(&board->world->halt) == HALT_FAILURE || !board_lock(board, worker))
            guard_leave(worker, TRAP_EXHAUSTED); /* as the engine cannot go on */
        board->is_closed = taker->is_alone = true;
        if (board->running == 1)
            break;
    }
    undo_others(board, worker);
    board_unlock(board);
    worker_move(worker, place);
}
