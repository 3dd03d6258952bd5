/* The state of cross-state access, which a world has only if its model shares.
 *
 * Under the optimistic kernel, whoever runs, visits or rolls back an LP holds its lock. An event
 * takes the locks of the LPs that it visits, its hosts, as it meets them, and keeps all to its end.
 * The other roles run alone or only read, and take none. */
#ifndef ENGINE_SHARING_SHARING_H
#define ENGINE_SHARING_SHARING_H

#include "engine/kernel/world.h"
#include "mm/commons.h"

enum { NO_PIECE = UINT32_MAX, NO_LEASE = UINT32_MAX };

/* Bytes of a host that the running event may write, and where their old value is kept. */
struct piece {
    char *bytes;
    size_t size, copy;
    uint32_t older; /* the host's previous piece */
    uint32_t lease; /* that it came by */
    bool changed;
};

struct host {
    struct lp *lp;
    uint32_t id;
    uint32_t newest;        /* piece */
    const char *low, *high; /* around its pieces */
    size_t stored;          /* bytes that its pieces take in a record or a journal */
    uint32_t skips;         /* searches of its pieces that are to be left out */
};

/* A growing array. */
#define ARRAY_OF(type)          \
    struct {                    \
        type *items;            \
        size_t count, capacity; \
    }

/* Adds `more` items, and is a pointer to the first of them. */
#define ARRAY_ADD(arena, array, more)                                                    \
    ((array).count + (more) > (array).capacity                                           \
         ? (void)((array).items =                                                        \
                      arena_grow(arena, (array).items, &(array).capacity, (array).count, \
                                 (array).count + (more), sizeof *(array).items))         \
         : (void)0,                                                                      \
     (array).count += (more), &(array).items[(array).count - (more)])

struct window;

/* One worker's running event. */
struct visitor {
    OWN_LINE struct lp *own; /* locked, or NULL */
    struct window *window;   /* locked, or NULL */
    ARRAY_OF(struct host) hosts;
    ARRAY_OF(struct piece) pieces;
    ARRAY_OF(char) copies;
    ARRAY_OF(size_t) calls; /* the offset that each call of weft_share or weft_access meant */
    bool unrepeatable;      /* replay could not give it what it saw */
    uint64_t admissions;    /* the window's count when its leases were visited */
    bool has_undone_host;
    uint64_t executions;

    /* Stand-ins for what the event being replayed had visited. */
    ARRAY_OF(struct piece) stand_ins;
    ARRAY_OF(char) stand_in_bytes;
    size_t stand_ins_used;
    const size_t *next_call, *last_call;

    /* The time of its event while it waits for a lock, and otherwise infinity. Waiters read it over
     * and over, so it orders nothing. */
    OWN_LINE _Atomic double waiting;
};

struct sharing {
    struct commons commons;
    struct visitor *visitors;
    struct window *windows;
    uint32_t most_leases;    /* open in one window */
    atomic_bool thrown_open; /* some window is; the end of the job orders it */
};

/* False if there is no room. A sequential run needs no windows. */
bool sharing_open(struct world *world, bool windows);
void sharing_close(struct world *world);

static inline struct visitor *visitor_of(const struct worker *worker)
{
    return &worker->world->sharing->visitors[worker->index];
}

#endif
