/* A worker's part in one stretch of the shared-queue kernel: take a task, run it, return it, and
 * commit whatever has reached the horizon. It never waits for its own task to commit. */
#ifndef ENGINE_SHARED_QUEUE_TAKER_H
#define ENGINE_SHARED_QUEUE_TAKER_H

#include "engine/kernel/sequential.h"
#include "engine/shared_queue/board.h"

struct taker {
    OWN_LINE struct task task; /* a copy of the one that it runs */
    struct event horizon;      /* when it took that */
    struct event_list sends;
    bool is_alone;     /* it has closed the board for the rest of this task */
    size_t tighten_at; /* a weight of its history */
    struct weft_random shaker;
};

struct shared_queue {
    /* Constant during a stretch. */
    struct taker *takers;
    int64_t spare_memory; /* what the budget had left when the stretch began */
    struct sequential_turns turns;

    /* Under the board's lock: who could not finish an event that it had not saved. */
    struct worker *culprit;
    struct board board;
};

/* The job of a stretch. It returns when the horizon reaches the bound, or on a halt. */
void taker_work(struct worker *worker);

/* The world's `be_alone`. It waits for the running tasks, and undoes all but the caller's. */
void taker_be_alone(struct worker *worker);

#endif
