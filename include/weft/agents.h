/* Agents in regions.
 *
 * A region is an LP, so all of weft.h applies to it. An agent is a record that lives in one region
 * at a time, and carries its data, its random stream, its timers and its itinerary from region to
 * region. A model calls weft_setup_regions, and then needs no `handle`: it names the function that
 * is to run whenever it schedules something.
 *
 * A pointer to an agent is good in its own region, until it leaves or is resized, or until the end
 * of the callback that removes it. To name an agent from elsewhere, or later, take its handle.
 *
 * The functions that change anything belong in `init` and in events. All that they do rolls back.
 * docs/agents.md is the guide.
 */
#ifndef WEFT_AGENTS_H
#define WEFT_AGENTS_H

#include <weft/topology.h>
#include <weft/weft.h>

/* Read the fields, and draw from the stream. */
struct weft_agent {
    struct weft_random random; /* depends on the seed and the id alone */
    uint64_t id;               /* unique in the run, and never 0 */
    uint32_t size;             /* of its data */
    uint32_t slot_;
};

/* A plain value, to keep or to send. All zeros is nobody. */
struct weft_handle {
    uint64_t id, home_;
};

typedef void weft_action(struct weft_lp *here, struct weft_agent *agent);

/* In these three, `args` is a copy of the bytes given, aligned to 8. */
typedef void weft_update(struct weft_lp *here, const void *args);
typedef void weft_call(struct weft_lp *here, struct weft_agent *agent, const void *args);
typedef void weft_meeting(struct weft_lp *here, struct weft_agent *a, struct weft_agent *b,
                          const void *args);

/* ---- Setting up */

/* All but `topology` may be left out. */
struct weft_regions {
    struct weft_topology *topology; /* its regions are LPs 0 and up */
    uint32_t other_lps;             /* come after them, and have no neighbours */

    /* The first bytes of a region's state, which the regions within `radius` steps can read. Give
     * the size of a struct that is its first member, and needs an alignment of at most 8. */
    size_t published;
    uint32_t radius; /* 1 unless set */

    /* So many agents start in open regions at random, at most `capacity` in one unless that is 0.
     * After a region's `init`, `start` is called for each of its own, numbered from 0 in all. */
    uint32_t agents, capacity;
    size_t agent_size;
    void (*start)(struct weft_lp *here, struct weft_agent *agent, uint32_t number);

    /* Called at every move: in the region that is left, and then in the one that is reached, before
     * the move's own action. Either may remove the agent. */
    weft_action *leave, *arrive;

    /* Called instead of `call`, in some region, when weft_agent_send finds its agent dead. */
    void (*undelivered)(struct weft_lp *here, weft_call *call, const void *args);
};

/* Makes the model an agent model, and sets `setup->lps`. */
WEFT_API void weft_setup_regions(struct weft_setup *setup, const struct weft_regions *regions);

WEFT_API struct weft_topology *weft_topology_of(const struct weft_lp *here);

/* As weft_topology_random_neighbour, for this region and from its stream. The `other_lps` have
 * none. */
WEFT_API uint32_t weft_random_neighbour(struct weft_lp *here);

/* ---- Agents */

/* Its data is zero at first, and aligned as by malloc. */
WEFT_API struct weft_agent *weft_agent_add(struct weft_lp *here, size_t size);
WEFT_API void weft_agent_remove(struct weft_agent *agent);

/* Returns the agent's new address. Added bytes are zero. */
WEFT_API struct weft_agent *weft_agent_resize(struct weft_agent *agent, size_t size);

static inline void *weft_agent_data(struct weft_agent *agent)
{
    return agent + 1;
}

WEFT_API uint32_t weft_agent_count(const struct weft_lp *here);

/* Each of the region's agents is equally likely. NULL if it has none. */
WEFT_API struct weft_agent *weft_random_agent(const struct weft_lp *here,
                                              struct weft_random *random);

/* WEFT_FOR_AGENTS(here, agent) { ... }
 *
 * It declares `agent`. The order is the same in every run. An agent that is removed before its turn
 * gets none, nor does one that is added during the loop. */
#define WEFT_FOR_AGENTS(here, name) \
    WEFT_WALK_AGENTS_(weft_walk_agents_(here), weft_next_agent_, name)

/* The first call for an agent changes it: from then on, each of its moves costs a message more. */
WEFT_API struct weft_handle weft_agent_handle(struct weft_agent *agent);

/* NULL if that agent is dead, or in another region. */
WEFT_API struct weft_agent *weft_agent_find(const struct weft_lp *here, struct weft_handle handle);

/* Has `action` called after `delay`, wherever the agent then is. An agent has one timer for each
 * action: setting it again moves it, and an infinite delay withdraws it. Of timers that fall due
 * together the one set first goes first, and all go before a departure at that time. A time that
 * was moved or withdrawn may still count as an event. */
WEFT_API void weft_agent_after(struct weft_agent *agent, double delay, weft_action *action);

/* ---- Movement. An agent stays until it departs, and arrives at the same time, in any region. */

/* Plans the next move, in place of any that was planned. `action` is called on arrival, unless it
 * is NULL. A move to WEFT_NOWHERE is one to the region that the agent is in. With an infinite delay
 * no move is planned. */
WEFT_API void weft_agent_move(struct weft_agent *agent, uint32_t to, double delay,
                              weft_action *action);

/* Sets the time of the planned move or, with none, of one to the first waypoint. An infinite delay
 * withdraws it. If there is nowhere to go when the time comes, the agent stays. */
WEFT_API void weft_agent_depart(struct weft_agent *agent, double delay);

struct weft_waypoint {
    uint32_t region;
    weft_action *action; /* called on arrival, or NULL */
    double time;         /* of arrival; only in a past waypoint */
};

/* The itinerary. Waypoint 0 is the next, and comes off as the agent departs for it. Inserting at
 * the count appends. */
WEFT_API uint32_t weft_waypoint_count(const struct weft_agent *agent);
WEFT_API struct weft_waypoint weft_waypoint_get(const struct weft_agent *agent, uint32_t index);
WEFT_API void weft_waypoint_append(struct weft_agent *agent, uint32_t region, weft_action *action);
WEFT_API void weft_waypoint_insert(struct weft_agent *agent, uint32_t index, uint32_t region,
                                   weft_action *action);
WEFT_API void weft_waypoint_set(struct weft_agent *agent, uint32_t index, uint32_t region,
                                weft_action *action);
WEFT_API void weft_waypoint_remove(struct weft_agent *agent, uint32_t index);

/* From now on the agent keeps every arrival, the earliest first, and carries them along. */
WEFT_API void weft_agent_remember(struct weft_agent *agent);
WEFT_API uint32_t weft_past_count(const struct weft_agent *agent);
WEFT_API struct weft_waypoint weft_past_get(const struct weft_agent *agent, uint32_t index);

/* ---- Neighbours. A change to published bytes reaches them at the same time, but only in the next
 * generation of zero-delay events, ahead of all others there. In `init` they read as zeros. */

/* WEFT_FOR_NEIGHBOURS(here, const struct cell *cell) { ... }
 *
 * It passes over obstacles and, with a radius of 1, regions behind a closed edge. */
#define WEFT_FOR_NEIGHBOURS(here, declaration) \
    WEFT_WALK_(weft_walk_neighbours_(here), weft_next_neighbour_, const void *, declaration)

/* What a region has published, or NULL if it is not within the radius. */
WEFT_API const void *weft_neighbour_data(const struct weft_lp *here, uint32_t region);

/* The same for the neighbour in a direction, or NULL if no open edge leads that way. */
WEFT_API const void *weft_neighbour_toward(const struct weft_lp *here,
                                           enum weft_direction direction);

/* The region that published `data`, which came from one of these. WEFT_NOWHERE for NULL. */
WEFT_API uint32_t weft_neighbour_region(const struct weft_lp *here, const void *data);

/* ---- Calls at a distance. Each happens after `delay`, with a copy of `size` bytes at `args`. */

WEFT_API void weft_region_update(struct weft_lp *here, uint32_t region, double delay,
                                 weft_update *update, const void *args, size_t size);

/* Wherever the agent then is. */
WEFT_API void weft_agent_send(struct weft_lp *here, struct weft_handle agent, double delay,
                              weft_call *call, const void *args, size_t size);

/* The run fails unless the agent is then in that region. One that moves at that very time may not
 * be there yet. */
WEFT_API void weft_agent_interact(struct weft_lp *here, struct weft_handle agent, uint32_t region,
                                  double delay, weft_call *call, const void *args, size_t size);

/* The run fails unless the two are then in one region. */
WEFT_API void weft_agents_meet(struct weft_lp *here, struct weft_handle a, struct weft_handle b,
                               double delay, weft_meeting *meeting, const void *args, size_t size);

/* ---- Sharing, for a model that sets `shares`. A region's own agents are its primary list, and
 * those that are shared with it are its secondary list. */

/* LP `holder` gets the agent on its secondary list, in the next generation of zero-delay events.
 * The share ends at once when it is withdrawn, or the agent moves or dies. Each is false if there
 * was nothing to do. */
WEFT_API bool weft_agent_share(struct weft_agent *agent, uint32_t holder);
WEFT_API bool weft_agent_unshare(struct weft_agent *agent, uint32_t holder);

/* WEFT_FOR_SHARED(here, agent) { ... }
 *
 * Visits each agent on the secondary list. Until the callback returns, the holder may read its
 * fields, draw from its stream, and read and write its data. The rest is for its own region. */
#define WEFT_FOR_SHARED(here, name) \
    WEFT_WALK_AGENTS_(weft_walk_shared_(here), weft_next_shared_, name)

#include <weft/detail/walks.h>

#endif
