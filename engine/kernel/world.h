/* What all kernels share: the LPs and the workers.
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
    struct clock *clocks;  /* kept by the optimistic kernel */
    uint32_t worker_count; /* parking changes it between jobs; see world_set_workers */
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
    uint32_t awake; /* the workers, or a stepped run's crew, since `awake_since` by the clock */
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

/* Neighbouring numbers tend to be neighbours in the model, so each worker gets a block. */
void world_deal_blocks(const struct world *world, uint16_t *owners, uint32_t workers);

/* Makes each worker's list of LPs agree with `owners`. For the leader. */
void world_list_lps(struct world *world);

static inline bool world_interrupted(const struct world *world)
{
    return atomic_load_explicit(world->plan.interrupt, memory_order_relaxed);
}

/* If so, a single worker would never have come to this LP. */
static inline bool world_has_failed_before(const struct world *world, uint32_t id)
{
    return atomic_load_explicit(&world->failed_lp, memory_order_relaxed) < id;
}

#endif
