/* Turtles by id, and the links at each. A turtle has a node, which stays put while it lives.
 * Functions that change anything are for a hand that is alone. */
#ifndef ABM_STEPS_NETWORK_H
#define ABM_STEPS_NETWORK_H

#include "abm/steps/hand.h"

struct node {
    uint64_t id;    /* 0 if it is free */
    uint32_t index; /* of the turtle in its stock, or of the next free node */
    uint32_t breed;
    uint32_t first_tie, tie_count;
    uint32_t guest_count;
    struct guest *guests; /* its links that are new since the space settled */
};

struct tie {
    uint32_t breed, index;
};

struct network {
    struct node *nodes; /* the first is unused */
    size_t node_count, node_capacity;
    uint32_t free_node;
    uint32_t *table; /* nodes by id, with linear probing */
    size_t table_size, entered;
    struct tie *ties; /* the two ends of each link, in order of node */
    size_t tie_capacity;
};

/* Goes over the links at a node, the dead too. */
struct tie_walk {
    const struct space *space;
    uint32_t next, end;
    const struct guest *guest;
};

static inline struct tie_walk network_walk(const struct space *space, uint32_t number)
{
    const struct node *node = &space->network->nodes[number];
    return (struct tie_walk){space, node->first_tie, node->first_tie + node->tie_count,
                             node->guests};
}

static inline struct weft_link *network_next(struct tie_walk *walk)
{
    if (walk->next < walk->end) {
        const struct tie tie = walk->space->network->ties[walk->next++];
        return stock_slot(&walk->space->links[tie.breed], tie.index);
    }
    const struct guest *guest = walk->guest;
    if (!guest)
        return NULL;
    walk->guest = guest->next;
    return guest->agent;
}

static inline struct weft_turtle *network_turtle(const struct space *space, uint32_t number)
{
    const struct node *node = &space->network->nodes[number];
    return stock_member(&space->herds[node->breed].stock, node->index);
}

/* The node of that id, or 0. */
uint32_t network_find(const struct network *network, uint64_t id);

/* Whether two nodes have a living link like this one. */
bool network_has_link(const struct space *space, const struct weft_link *link);

void network_enter(struct hand *hand, struct weft_turtle *turtle, size_t index);

/* Adds a link that is in borrowed memory, unless it is there already or an end has died. */
bool network_adopt(struct hand *hand, struct weft_link *link);

void network_kill_link(struct space *space, struct weft_link *link);
void network_kill_links_of(struct space *space, const struct weft_turtle *turtle);

/* Before the herd is sorted. */
void network_drop_dead(struct hand *hand, const struct stock *turtles);

/* Drops the dead links, and lists the rest at their nodes. */
void network_settle(struct hand *hand);

#endif
