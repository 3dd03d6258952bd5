/* What the files of the agent layer share. The layer stands between the kernel and the model, and
 * keeps all that changes in the LP's state and heap, so it rolls back with them. A function of
 * this folder that takes an LP or an agent runs in that LP's callback, on the worker that has it.
 *
 * It is not compiled to report its stores, so it enters them in the undo log itself. Memory that
 * the running event has allocated needs no entry. */
#ifndef ABM_AGENTS_REGION_H
#define ABM_AGENTS_REGION_H

#include <weft/agents.h>

#include "abm/agents/list.h"
#include "abm/agents/map.h"
#include "engine/kernel/calls.h"
#include "mm/undo.h"

enum layer_type {
    TYPE_WAKE = TYPE_LAYER, /* a timer or a departure may be due */
    TYPE_ARRIVAL,
    TYPE_UPDATE,
    TYPE_LETTER,
    TYPE_FORWARDED = TYPE_CONTROL, /* a letter, on a later leg */
    TYPE_MOVED,                    /* to an agent's home */
    TYPE_VIEW,                     /* published bytes */
    TYPE_GRANT,                    /* these three are the life of a share */
    TYPE_REVOKE,
    TYPE_RETURN,
};

struct timer {
    double time; /* infinite if there is none */
    weft_action *action;
};

enum luggage_list { TIMERS, WAYPOINTS, PAST, LUGGAGE_LISTS };

struct pass;

/* What few agents have. */
struct luggage {
    struct list lists[LUGGAGE_LISTS]; /* the timers after the first are in order too */
    bool remembers;
    struct pass *passes; /* its shares; they stay behind */
};

enum { NO_MOVE = INT32_MAX, NO_HOME = INT32_MAX };

struct intent {
    uint32_t to : 31;       /* of the planned move, or NO_MOVE */
    uint32_t wakes_odd : 1; /* its wake-up comes in an odd generation of zero-delay events */
};

struct ties {
    uint32_t home : 31;      /* the region that knows where it is, or NO_HOME if it has no handle */
    uint32_t has_timers : 1; /* its luggage may hold some; looking costs a cache miss */
};

/* An agent's block in the heap. Its data follows. */
struct resident {
    struct timer first;
    double departure; /* infinite if there is none */
    union {
        weft_action *then;     /* of the planned move */
        struct resident *next; /* in a list of the removed, or of spare blocks */
    };
    struct luggage *luggage;
    struct intent intent;
    struct ties ties;
    struct weft_agent agent;
};

_Static_assert(sizeof(struct resident) % 16 == 0, "the data is aligned as the block is");

/* What few regions have. */
struct affairs {
    /* For an agent with a handle, by id: its slot if it is here, and its region if this is home. */
    struct map directory;
    struct list secondaries;
    struct map secondary_places; /* in that list, by the address of the pass */
    struct map void_passes;      /* its own that are yet to be returned, by address */
};

/* The layer's part of an LP's state. Unless they are in the heap, the views follow. */
struct region {
    struct resident **slots; /* NULL where vacant */
    uint32_t count, top;     /* top - count slots below the top are vacant */
    uint32_t capacity, spare_count;
    struct resident *spares; /* blocks that agents have left, for those that arrive */
    uint64_t born;
    struct affairs *affairs;
};

_Static_assert(offsetof(struct region, spares) == offsetof(struct region, spare_count) + 4,
               "one entry of the undo log holds both");

struct sight;

/* Constant after `setup`. */
struct land {
    struct weft_regions regions;
    uint32_t region_count;
    uint32_t id_shift; /* an id is a count of births, and below it the region of birth */
    uint64_t family;   /* of the agents' random streams */
    const uint32_t *first_starter, *starters; /* for each region; and their numbers */
    const struct sight *sight;                /* NULL if nothing is published */
};

/* The running callback. A replay in the middle of one has its own. */
struct scene {
    struct resident *acting;  /* whose wake-up is sent only when the callback ends */
    struct resident *removed; /* are freed then */
};

extern _Thread_local struct scene *this_scene __attribute__((tls_model("initial-exec")));

static inline const struct land *land_of(const struct weft_lp *here)
{
    return ((const struct worker *)here)->world->plan.layer.data;
}

static inline struct region *region_in(const struct world *world, uint32_t id)
{
    return (struct region *)((char *)lp_state(world_lp(world, id)) + world->layer_offset);
}

static inline struct region *region_of(const struct weft_lp *here)
{
    return (struct region *)((char *)here->state +
                             ((const struct worker *)here)->world->layer_offset);
}

static inline struct resident *resident_of(const struct weft_agent *agent)
{
    return (struct resident *)((const char *)agent - offsetof(struct resident, agent));
}

static inline struct resident *region_slot(const struct region *region, uint32_t slot)
{
    return slot < region->top ? region->slots[slot] : NULL;
}

/* After the `capacity` slots come the numbers of those that are vacant. */
static inline uint32_t *region_vacancies(const struct region *region)
{
    return (uint32_t *)(region->slots + region->capacity);
}

/* Makes it the acting agent. The model will mostly write to it, and the undo log is spared a
 * search of the heap for that. */
HOT_INLINE void scene_begin_turn(struct resident *resident)
{
    this_scene->acting = resident;
    this_undo.segment = (struct span){(uintptr_t)resident, sizeof *resident + resident->agent.size};
}

/* For the public functions, which pass their names. Each fails the callback unless the model has
 * regions, the callback may change things, and the agent is one of its region's. */
void check_has_regions(const struct weft_lp *here, const char *function);
void check_may_change(struct weft_lp *here, const char *function);
struct weft_lp *check_agent(const struct weft_agent *agent, const char *function);
struct weft_lp *check_may_change_agent(const struct weft_agent *agent, const char *function);
void check_region(struct weft_lp *here, uint32_t region, const char *function);

/* The time after `delay`, which must not be negative. */
double check_delay(struct weft_lp *here, double delay, const char *function);

/* These make them if need be. */
struct affairs *affairs_of(struct weft_lp *here);
struct luggage *luggage_of(struct weft_lp *here, struct resident *resident);

/* The space for the payload, or NULL if nothing is sent. */
HOT_INLINE void *post(struct weft_lp *here, uint32_t to, double time, enum layer_type type,
                      size_t size)
{
    /* News goes first, so that no event of its generation acts on what is out of date. */
    const int32_t priority = type > TYPE_FORWARDED ? WEFT_MAX_PRIORITY : 0;
    struct worker *worker = call_begin(here);
    void *payload = call_send(worker, to, time, priority, type, size);
    call_end(worker);
    if (time == here->now && payload && worker->world->owners[to] == worker->index)
        world_prefetch_lp(worker->world, to);
    return payload;
}

/* Sends a copy of the bytes for the present time. */
HOT_INLINE void post_now(struct weft_lp *here, uint32_t to, enum layer_type type, const void *bytes,
                         size_t size)
{
    void *payload = post(here, to, here->now, type, size);
    if (payload)
        memcpy(payload, bytes, size);
}

#endif
