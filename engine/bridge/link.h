/* What the files of the bridge share: its state, and the parcels that it sends.
 *
 * A parcel is a label and a row of events. Those of kind EVENT_DATA are no mail but cargo, of the
 * sort that their type says. All here needs the lock, except where noted. */
#ifndef ENGINE_BRIDGE_LINK_H
#define ENGINE_BRIDGE_LINK_H

#include "engine/bridge/bridge.h"
#include "engine/bridge/callbacks.h"
#include "engine/bridge/ranks.h"

enum cargo {
    CARGO_KEYED_ROWS, /* for rank 0 to sort */
    CARGO_NEXT_ROWS,  /* for rank 0 to write as they come */
    CARGO_PART,       /* `target` is its index */
    CARGO_NEWS,       /* `target` is its listener's number */
};

struct label {
    uint64_t serial; /* among the sender's parcels, from 1 */
    uint64_t round;  /* of GVT */
    double clock;    /* the sender's slowest; NaN outside a stretch */

    /* The last parcel of a round is the sender's report. In the others, `parcels` is 0. */
    uint32_t parcels; /* that the sender has sent to this rank in the round, with this one */
    enum halt halt;
    struct event least;
};

struct peer {
    char *crate; /* the parcel being packed, or NULL */
    size_t size, capacity;
    uint32_t parcels;     /* sent in this round */
    uint64_t newest;      /* the serial of the clock that is in use */
    double told, told_at; /* this rank's clock as it was last sent, and when that was */
};

/* What has come in of one round. */
struct round {
    uint32_t reports;
    int64_t in_flight; /* parcels that reports have announced, less those that have come */
    enum halt halt;
    struct event least;
    struct event_list rows;
};

enum { OPEN_ROUNDS = 4 }; /* another rank is at most two ahead */

/* A parcel that --shake holds back. */
struct delayed {
    struct delayed *next;
    struct parcel parcel;
    double due;
};

enum holder { HELD_BY_NOBODY, HELD_BY_WORKER, HELD_BY_MONITOR };

struct gvt;

struct bridge {
    /* Taking it acquires the rest, and the ranks; freeing it releases them. */
    OWN_LINE _Atomic(enum holder) lock;
    _Atomic(enum halt) wish; /* of this rank's workers, for the next report; orders nothing */
    atomic_bool is_alarmed;  /* another rank has failed; orders nothing */
    atomic_bool has_least;   /* setting it publishes `least`, and the mail and rows before it */
    struct event least;      /* of this rank's workers, in this round */

    OWN_LINE struct ranks *ranks;
    uint32_t self, count;
    struct outcome *outcome;
    const struct plan *plan;
    struct world *world; /* NULL before its first meeting, and once its threads are gone */
    struct writer *writer;
    struct code_map code;
    struct peer *peers;
    struct outbox arrivals; /* for this rank's workers */
    uint64_t serial;
    int64_t in_flight; /* parcels sent, less those taken; only the sum over ranks means anything */
    struct delayed *delayed;
    struct weft_random shaker;

    /* Of the stretch. */
    struct gvt *gvt; /* NULL between stretches */
    double bound, clock, flushed_at;
    uint64_t round;
    bool has_reported;
    struct round rounds[OPEN_ROUNDS];

    /* Of the meetings. These are the leader's, and need no lock. */
    bool has_ended, is_bystander;
    uint32_t floor;      /* the rank with the earliest event, as of the last conference */
    struct event second; /* the earliest of the other ranks' */
    uint64_t processed;  /* by all ranks */
    bool has_floor;
    size_t floor_bytes; /* of rows, since it took the floor */
    double floor_until; /* by the clock */
    part_taker *take_part;
    void *taker;
};

static inline bool link_try(struct bridge *bridge, enum holder holder)
{
    enum holder nobody = HELD_BY_NOBODY;
    return atomic_load_explicit(&bridge->lock, memory_order_relaxed) == HELD_BY_NOBODY &&
           atomic_compare_exchange_strong(&bridge->lock, &nobody, holder);
}

static inline void link_unlock(struct bridge *bridge)
{
    atomic_store_explicit(&bridge->lock, HELD_BY_NOBODY, memory_order_release);
}

/* For the leader between jobs, when a worker that still has the lock has been trapped with it. */
void link_lock(struct bridge *bridge);

/* Adds cargo to a rank's crate, and returns the space for its bytes. */
void *link_add(struct bridge *bridge, uint32_t rank, enum cargo cargo, uint32_t target,
               size_t size);

/* These two pack what the workers have posted for other ranks, and their final rows. */
void link_pack_mail(struct bridge *bridge, struct worker *worker);
void link_pack_rows(struct bridge *bridge, struct worker *worker);

/* Sends a rank's crate, even an empty one. The second makes it this rank's report. */
void link_ship(struct bridge *bridge, uint32_t rank);
void link_ship_report(struct bridge *bridge, uint32_t rank, enum halt halt);

/* Unpacks what has come. `worker` is the caller's, or NULL if all but rows is to be dropped. */
void link_receive(struct bridge *bridge, struct worker *worker);

/* Hands the rows that came in a round to the world. */
void link_release_rows(struct bridge *bridge, struct round *round);

#endif
