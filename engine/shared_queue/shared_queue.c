/* Starting a stretch, and settling after it. As in the optimistic kernel, an event that speculation
 * could not finish is run by the sequential kernel between two stretches. */
#include "engine/shared_queue/shared_queue.h"

#include "engine/kernel/blame.h"
#include "engine/kernel/jobs.h"
#include "engine/kernel/sequential.h"
#include "engine/shared_queue/taker.h"
#include "engine/state/rollback.h"

enum { WORKING_MEMORY = 256 << 10 }; /* that a worker needs to speculate at all */

void *shared_queue_open(struct world *world)
{
    struct shared_queue *kernel = world_allocate(world, 1, sizeof *kernel);
    kernel->takers = world_allocate(world, world->worker_count, sizeof(struct taker));
    board_open(&kernel->board, world);
    for (uint32_t i = 0; i < world->worker_count; i++) {
        kernel->takers[i].shaker = weft_random_stream(~world->plan.seed, i);
        world->workers[i].gvt = &kernel->takers[i].horizon;
        checkpoints_init(&world->workers[i]);
    }
    world->be_alone = taker_be_alone;
    return kernel;
}

/* Returns the halt. `init` and the sequential kernel leave events in every worker's queue. */
static enum halt run_stretch(struct shared_queue *kernel, double bound)
{
    struct board *board = &kernel->board;
    struct world *world = board->world;
    for (uint32_t i = 1; i < world->worker_count; i++)
        queue_push_chunks(board->queue, queue_take_all(&world->workers[i].queue));
    board->bound = bound;
    kernel->spare_memory = budget_room(&world->budget);
    const enum halt halt = world_stretch(world, ROLE_SPECULATE, taker_work, kernel);
    world->now = fmax(world->now, board->committed);
    return halt;
}

/* The event at the horizon cannot be run again, since nothing was saved. If it wanted memory,
 * speculation may have been holding that. */
static void blame_culprit(const struct shared_queue *kernel)
{
    struct world *world = kernel->board.world;
    const struct task *task = &kernel->takers[kernel->culprit->index].task;
    world->now = task->key.time;
    if (task->trap == TRAP_LIMIT && !world->has_been_alone)
        world_start_again(world, -INFINITY, false);
    else
        world_blame(world, kernel->culprit, task->trap);
}

/* Leaves no event speculative. False if the run is over. */
static bool settle(struct shared_queue *kernel, enum halt halt)
{
    struct board *board = &kernel->board;
    struct world *world = board->world;
    struct worker *leader = world->workers;
    if (kernel->culprit)
        blame_culprit(kernel);
    const bool is_sound = halt != HALT_FAILURE && !kernel->culprit;
    if (is_sound)
        board_undo(board, leader);
    board_clear(board, leader);

    for (uint32_t i = 0; i < world->worker_count; i++) {
        struct worker *worker = &world->workers[i];
        chunk_give_all(&worker->chunks, event_list_take(worker->held_sends));
        worker->held_sends = NULL;
        history_commit(&worker->history, &EVENT_NEVER);
        if (worker->has_stopped)
            atomic_store_explicit(&world->stop_requested, true, memory_order_relaxed);
    }
    return is_sound && !board->is_closed;
}

/* A job. The sequential kernel is next: it may need all memory, and may change what a replay
 * would see. */
static void free_saved_state(struct worker *worker)
{
    for (uint32_t i = 0; i < worker->lp_count; i++) {
        struct lp *lp = world_lp(worker->world, worker->lps[i]);
        checkpoints_drop(worker, lp);
        if (heap_can_trim(lp->heap))
            heap_trim(lp->heap, &worker->arena);
    }
    saved_state_drain(worker);
}

void shared_queue_advance(void *data, double bound)
{
    struct shared_queue *kernel = data;
    struct world *world = kernel->board.world;
    const double began = clock_seconds();
    double halted = began;
    enum halt halt = HALT_MEMORY;
    if (budget_room(&world->budget) > (int64_t)world->worker_count * WORKING_MEMORY) {
        halt = run_stretch(kernel, bound);
        halted = clock_seconds();
        if (!settle(kernel, halt))
            return;
    }
    if ((halt != HALT_HELD && halt != HALT_MEMORY) || !world_each(world, free_saved_state, NULL))
        return;
    if (halt == HALT_HELD)
        sequential_run_held(world, bound, &kernel->turns, began, halted);
    else
        sequential_run_lean(world, bound, &kernel->turns);
}
