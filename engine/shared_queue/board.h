/* The shared queue, and the tasks: the events that have left it and not committed, in order. The
 * earliest of all these is the commit horizon.
 *
 * For whoever holds the board's lock, or the leader between stretches. */
#ifndef ENGINE_SHARED_QUEUE_BOARD_H
#define ENGINE_SHARED_QUEUE_BOARD_H

#include "engine/kernel/world.h"

enum task_state {
    TASK_WAITING,
    TASK_RUNNING, /* its LP is locked */
    TASK_DONE,
    TASK_HELD, /* it could not finish, and has been undone */
};

struct task {
    _Alignas(CACHE_LINE) struct event key;
    struct chunk *event;  /* holds it alone */
    struct chunk *output; /* when done: its sends, and its rows as an event of kind EVENT_DATA */
    enum task_state state;
    enum trap trap; /* when held */
    bool has_freed; /* its LP's heap may be worth trimming */
};

struct board {
    /* Constant during a stretch. */
    struct world *world;
    struct queue *queue; /* the leader's, so that the sequential kernel finds the events */
    struct task *slots;
    uint32_t window; /* how far from the horizon a task may start */
    uint32_t capacity;
    double bound;

    /* Taking it acquires the board and every LP that is not locked; freeing it releases them. */
    OWN_LINE atomic_bool lock;
    struct task *tasks; /* a part of `slots` */
    uint32_t count, running;
    bool is_closed;           /* no task may start or commit */
    double committed;         /* the time of the latest event that has */
    struct chunk_pool chunks; /* of the queue */

    /* Rises when a task ends, if a worker is idle. The lock orders what it announces. */
    OWN_LINE atomic_uint news;
    bool has_idlers;
};

void board_open(struct board *board, struct world *world);

/* False, without the lock, if the engine has failed. */
bool board_lock(struct board *board, struct worker *worker);
void board_unlock(struct board *board);

/* The earliest event that has not committed, or EVENT_NEVER. */
struct event board_horizon(struct board *board);

/* Starts the earliest task that can run, and locks its LP; or returns NULL. The LP's later tasks
 * wait again, and the caller must roll them back. A `shaker` makes it pass over some. */
struct task *board_take(struct board *board, struct worker *worker, struct weft_random *shaker);

/* Frees the LP of a task that was taken, and puts `ended` in the task's place. */
void board_return(struct board *board, const struct task *ended);

/* Commits the first task: its sends join the queue, and its rows are written. False if that
 * fails. */
bool board_commit_first(struct board *board, struct worker *worker);

/* Undoes every task that is done. Their LPs must not be locked, and their sends must be held. */
void board_undo(struct board *board, struct worker *worker);

/* Returns every task to the queue, and takes those that are done out of the count. */
void board_clear(struct board *board, struct worker *worker);

#endif
