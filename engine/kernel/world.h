/* What all kernels share: the LPs, the workers and the way a callback is made.
 *
 * Every LP belongs to one worker, whose queue holds its pending events. While a job runs on all
 * workers, each touches only its own. Between jobs the leader, worker 0, may touch everything. */
#ifndef ENGINE_KERNEL_WORLD_H
#define ENGINE_KERNEL_WORLD_H

#include <setjmp.h>

#include "engine/kernel/lp.h"
#include "engine/kernel/simulate.h"
#include "engine/results/rows.h"
#include "engine/state/history.h"
#include "scheduler/mail.h"
#include "scheduler/pool.h"
#include "scheduler/queue.h"
#include "scheduler/tree.h"

/* Why a callback is being made, which decides what its calls into the library do. */
enum role {
    ROLE_SPECULATE, /* an event that may be undone */
    ROLE_SAFE,      /* an event that nothing was saved for, run beside others */
    ROLE_COMMIT,    /* an event that is the earliest of all, run by the leader alone */
    ROLE_INIT,
    ROLE_REPLAY, /* an event run again to rebuild state; it sends and writes nothing */
    /* The rest only look. */
    ROLE_MEASURE,
    ROLE_COUNT,
    ROLE_REPORT,
    ROLE_FINISH,
    ROLE_ASK, /* a part of a stepped model's ask, run beside others */
};

/* Where a thread is, for the signal handlers that interrupt it. */
enum place { IN_ENGINE, IN_MODEL, IN_LIBRARY };

/* Why a callback was left before its end. */
enum trap {
    TRAP_NONE,
    TRAP_FAILED,    /* a check or a crash */
    TRAP_DEFER,     /* it does what only the sequential kernel can, such as stopping the run */
    TRAP_GIVE_WAY,  /* an earlier event needs an LP that it holds */
    TRAP_EVICTED,   /* the monitor found it stuck */
    TRAP_LIMIT,     /* it needs more memory than the limit allows */
    TRAP_EXHAUSTED, /* the system has no memory, and the engine cannot go on */
};

/* Why the workers must end a parallel stretch early. Later ones outrank earlier ones. */
enum halt { HALT_NONE, HALT_PAUSE, HALT_HELD, HALT_MEMORY, HALT_INTERRUPT, HALT_FAILURE };

enum { CAUSE_SIZE = 1024 };

/* A kernel's wish to simulate from the start again, since it cannot undo what it has run. */
struct again {
    bool is_due;
    bool for_stop;          /* otherwise for the memory limit */
    double sequential_from; /* the model time at which the sequential kernel is then to take over */
};

/* Where the whole run is, as of the last meeting; see engine/bridge/bridge.h. */
struct standing {
    struct event next; /* or EVENT_NEVER */
    bool is_stopped, is_interrupted;
    uint64_t committed; /* events */
    int64_t room;       /* bytes for each worker, on the rank with the least */
};

struct bridge;
struct world;
struct sharing;
struct survey;
struct tally;
struct writer;

struct worker {
    OWN_LINE struct weft_lp handle; /* first: the model's pointer to it is one to the worker */
    struct lp *lp;
    const struct event *event; /* being handled, or NULL */
    enum role role;
    uint32_t index;
    struct world *world;
    struct event_list *held_sends; /* if not NULL, it gets all that this worker sends */
    bool has_stopped;              /* an event of ROLE_SAFE has called weft_stop */
    uintptr_t stack_floor;
    size_t stack_size;

    /* Read by the monitor and by this thread's signal handlers. They order nothing. */
    _Atomic(enum place) place;
    _Atomic uint64_t callbacks;

    uint64_t processed, undone, replayed, rollbacks, restores, visits, page_faults;
    uint64_t control; /* the control events among those processed and not undone */
    uint64_t asked;   /* commands that it has run for a stepped model's agents */
    double busy_seconds;
    double stalled_seconds;  /* of those, spent on other workers' LPs being busy, behind or ahead */
    const struct event *gvt; /* as it knows it, while it speculates */
    double thrift;           /* see checkpoint_prepare */
    double event_seconds;    /* lately, without checkpoints */
    double restore_rate;     /* lately, for each event */
    double checkpoint_seconds, byte_seconds; /* in all, and lately for one byte */
    uint64_t journal_extra;                  /* bytes that visits have wanted in journals */
    struct rows rows;                        /* written by the current callback */
    struct history history;
    uint64_t *stores; /* the running event's undo log */
    size_t store_capacity;
    struct checkpoint *spare_checkpoints;
    size_t spare_checkpoint_bytes;
    struct queue queue;
    struct outbox outbox;
    struct chunk_pool chunks;
    struct arena arena;

    uint32_t *lps; /* its own, ascending; a part of world.lp_lists */
    uint32_t lp_count;
    bool has_freed;               /* some heap may be worth trimming */
    struct event_list final_rows; /* on their way to world.final_rows */
    struct tally *tally;
    struct weft_random onlooker; /* the stream of a callback that only looks */

    sigjmp_buf *escape;
    enum trap trap; /* how the last job ended */
    char message[CAUSE_SIZE];
    void *signal_stack;

    /* Between this worker and the monitor, or the other workers. They order nothing. */
    OWN_LINE _Atomic uint64_t evict; /* the callback to leave */
    _Atomic uint64_t overdue;        /* the same, if it is to leave though that fails the run */
    _Atomic uint64_t shown_events;
    _Atomic uint64_t charged; /* wasted work that it caused but others did, less the reverse */

    OWN_LINE _Atomic uint32_t arrivals; /* for world_combine, as in scheduler/tree.h */
};

struct clock {
    OWN_LINE _Atomic double time; /* of a worker's next event; a hint, which orders nothing */
};

struct world {
    /* Constant while a job runs. */
    struct plan plan;
    char *lp_memory;
    size_t lp_stride;
    /* All that follows a struct lp, and rolls back: the model's state, and then these two parts. */
    size_t state_bytes, layer_offset, observed_offset;
    size_t hot_offsets[2]; /* in an LP: past its header, what an event is likeliest to use */
    uint16_t *owners; /* each LP's worker or, for that of another rank, worker_count + its rank */
    uint32_t *lp_lists;
    struct worker *workers;
    struct inbox *inboxes;
    struct clock *clocks; /* kept by the optimistic kernel */
    uint32_t worker_count;
    uint32_t thread_count; /* the workers, and then those that are parked or a stepped run's crew */
    uint32_t inbox_count;  /* and of clocks: one for each worker, and then one for each rank */
    struct bridge *bridge; /* NULL without ranks */
    uint32_t rank, own_count;
    uint32_t *own_lps; /* this rank's, ascending; NULL without ranks */
    bool crowded;
    struct pool *pool;
    struct placement *placement;
    struct sharing *sharing; /* NULL unless the model shares */
    struct survey *survey;   /* NULL without --critical-path */
    void (*job)(struct worker *worker);
    void (*fold)(struct worker *into, struct worker *from); /* or NULL */
    void *job_data;
    bool has_been_alone; /* an event may have changed what `setup` made; see call_be_alone */
    void (*be_alone)(struct worker *worker); /* call_be_alone, for an event of ROLE_SAFE */
    uintptr_t model_code[3][2]; /* ranges where a thread holds no lock and may be evicted */

    /* A hint to leave; the end of the job orders what follows. */
    OWN_LINE _Atomic(enum halt) halt;
    _Atomic uint32_t failed_lp; /* the lowest in this job, or UINT32_MAX; orders nothing */
    /* The earliest event known to end the run, or NULL. Setting it publishes the key. */
    _Atomic(const struct event *) cutoff;
    struct budget budget;
    struct inbox final_rows; /* committed, and waiting to be put in order */

    /* Between the workers and the monitor. They order nothing. */
    OWN_LINE _Atomic double shown_time;
    _Atomic double began;       /* the clock at the first event; 0 before it */
    _Atomic uint32_t patience;  /* ticks that a speculative event may take */
    _Atomic(enum role) stage;   /* of the events being run, or else ROLE_INIT */
    atomic_bool stop_requested; /* by a callback that cannot be undone */

    /* The leader's. */
    OWN_LINE struct writer *writer;
    struct arena arena;
    struct balancer *balancer;
    double now; /* of the latest event that the leader ran, or the latest sample */
    struct standing standing;
    double job_seconds; /* in world_each */
    uint64_t jobs;
    uint32_t awake; /* threads, since `awake_since` by the clock */
    double awake_since, awake_seconds;
    struct again again;
    struct outcome *outcome;
};

static inline struct lp *world_lp(const struct world *world, uint32_t id)
{
    return (struct lp *)(world->lp_memory + id * world->lp_stride);
}

/* Whether the LP is on this rank. The memory of the others reads as zeros. */
static inline bool world_holds(const struct world *world, uint32_t id)
{
    return world->owners[id] < world->worker_count;
}

/* The LPs that it holds, for `at` up to `own_count`. */
static inline uint32_t world_own_lp(const struct world *world, uint32_t at)
{
    return world->own_lps ? world->own_lps[at] : at;
}

/* NULL, with the cause in `outcome`, if there is no room for it. */
struct world *world_new(const struct plan *plan, enum sync_mode kernel, uint32_t threads,
                        struct outcome *outcome);
void world_free(struct world *world);

/* Zeroed items that last as long as the world. For the leader, which it traps at the limit. */
void *world_allocate(struct world *world, size_t count, size_t size);

/* Ends the run with this error, unless it has one. The caller must have the outcome to itself. */
WEFT_PRINTF(3)
void outcome_fail(struct outcome *outcome, enum weft_status status, const char *format, ...);

struct event_name {
    char text[80];
};

/* As in "an event of type 2 from LP 7". */
struct event_name name_event(const struct plan *plan, uint32_t type, uint32_t sender);

/* As in "a measure". Not for the roles of events. */
const char *role_name(enum role role);

/* Fails the run for what `worker` was doing when it was trapped. For the leader. */
void world_blame(struct world *world, const struct worker *worker, enum trap trap);

/* Fails the run because the system has refused it memory. */
void world_fail_short(const struct world *world);

/* Lowers `failed_lp`. For any thread. */
void world_note_failed_lp(struct world *world, uint32_t id);

/* Runs `job` on every worker. If any is trapped, it blames the one with the lowest LP, as a single
 * worker would have, and returns false. For the leader. */
bool world_each(struct world *world, void (*job)(struct worker *worker), void *data);

/* As world_each, and then all workers' results are folded into the leader's, up a tree. `fold` runs
 * on any thread, and makes no callback. */
bool world_combine(struct world *world, void (*job)(struct worker *worker),
                   void (*fold)(struct worker *into, struct worker *from), void *data);

/* Runs the job of a parallel stretch, whose events have the role `stage`, and returns the halt that
 * ended it. For the leader. */
enum halt world_stretch(struct world *world, enum role stage, void (*job)(struct worker *worker),
                        void *data);

/* Gives up this attempt at the run; see struct again. An interrupted run just ends. For the leader.
 */
void world_start_again(struct world *world, double sequential_from, bool for_stop);

/* Asks the workers to end a parallel stretch. For any thread. */
void world_halt(struct world *world, enum halt why);

/* Wakes the workers that sleep, for news that concerns all. It rings only the top of their tree, so
 * each has to call worker_ring_on when it has seen the news, or has left the job. For any thread.
 */
void world_ring(const struct world *world);
void worker_ring_on(const struct worker *worker);

/* No more than there are cores for. */
uint32_t world_useful_threads(const struct world *world);

/* These three are for the leader. The first keeps the books of the threads that are awake. */
void world_note_awake(struct world *world, uint32_t threads);
double world_mean_workers(const struct world *world, double now);

/* By the pace so far, for a run that has reached `time` at `now` by the clock. NaN if it has no
 * known end. */
double world_seconds_left(const struct world *world, double time, double now);

/* Neighbouring numbers tend to be neighbours in the model, so each worker gets a block. */
void world_deal_blocks(const struct world *world, uint16_t *owners, uint32_t workers);

/* Makes each worker's list of LPs agree with `owners`. For the leader. */
void world_list_lps(struct world *world);

/* The worker with the earliest pending event, and that event; or NULL. For the leader. */
struct worker *world_earliest(struct world *world, const struct event **event);

static inline bool world_interrupted(const struct world *world)
{
    return atomic_load_explicit(world->plan.interrupt, memory_order_relaxed);
}

/* If so, a single worker would never have come to this LP. */
static inline bool world_has_failed_before(const struct world *world, uint32_t id)
{
    return atomic_load_explicit(&world->failed_lp, memory_order_relaxed) < id;
}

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
