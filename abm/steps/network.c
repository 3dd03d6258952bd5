#include "abm/steps/network.h"

#include "abm/steps/stock.h"

static size_t home_of(const struct network *network, uint64_t id)
{
    return (size_t)((__uint128_t)(id * 0x9e3779b97f4a7c15U) * network->table_size >> 64);
}

/* The place that has the id, or the empty one where it would go. */
static size_t place_of(const struct network *network, uint64_t id)
{
    size_t place = home_of(network, id);
    while (network->table[place] && network->nodes[network->table[place]].id != id)
        place = (place + 1) & (network->table_size - 1);
    return place;
}

uint32_t network_find(const struct network *network, uint64_t id)
{
    return network->table_size ? network->table[place_of(network, id)] : 0;
}

static void widen_table(struct hand *hand, struct network *network)
{
    const size_t size = network->table_size ? 2 * network->table_size : 64;
    network->table = hand_resize(hand, network->table, network->table_size * sizeof(uint32_t), 0,
                                 size * sizeof(uint32_t));
    network->table_size = size;
    memset(network->table, 0, size * sizeof(uint32_t));
    for (uint32_t number = 1; number < network->node_count; number++)
        if (network->nodes[number].id)
            network->table[place_of(network, network->nodes[number].id)] = number;
}

static uint32_t new_node(struct hand *hand, struct network *network)
{
    const uint32_t number = network->free_node;
    if (number) {
        network->free_node = network->nodes[number].index;
        return number;
    }
    HAND_CHECK(hand, network->node_count < MAX_AGENTS,
               "a space with links or `finds` has at most %d turtles", MAX_AGENTS);
    network->nodes = hand_grow(hand, network->nodes, &network->node_capacity,
                               network->node_count + 2, sizeof *network->nodes);
    if (network->node_count == 0)
        network->nodes[network->node_count++] = (struct node){0};
    return (uint32_t)network->node_count++;
}

void network_enter(struct hand *hand, struct weft_turtle *turtle, size_t index)
{
    struct network *network = hand->space->network;
    if (2 * ++network->entered > network->table_size)
        widen_table(hand, network);
    turtle->node_ = new_node(hand, network);
    network->nodes[turtle->node_] =
        (struct node){.id = turtle->id, .index = (uint32_t)index, .breed = turtle->breed};
    network->table[place_of(network, turtle->id)] = turtle->node_;
}

/* Entries that had probed past the hole move into it. */
static void free_node(struct network *network, uint32_t number)
{
    const size_t mask = network->table_size - 1;
    size_t hole = place_of(network, network->nodes[number].id);
    for (size_t at = (hole + 1) & mask; network->table[at]; at = (at + 1) & mask) {
        const size_t home = home_of(network, network->nodes[network->table[at]].id);
        if (((at - home) & mask) >= ((at - hole) & mask)) {
            network->table[hole] = network->table[at];
            hole = at;
        }
    }
    network->table[hole] = 0;
    network->nodes[number] = (struct node){.index = network->free_node};
    network->free_node = number;
    network->entered--;
}

static size_t degree(const struct node *node)
{
    return (size_t)node->tie_count + node->guest_count;
}

bool network_has_link(const struct space *space, const struct weft_link *link)
{
    const struct node *nodes = space->network->nodes;
    const bool from_has_fewer = degree(&nodes[link->from_node_]) < degree(&nodes[link->to_node_]);
    struct tie_walk walk = network_walk(space, from_has_fewer ? link->from_node_ : link->to_node_);
    for (const struct weft_link *other = NULL; (other = network_next(&walk));)
        if (!other->is_dead && other->breed == link->breed && other->from == link->from &&
            other->to == link->to)
            return true;
    return false;
}

static void add_guest(struct hand *hand, struct node *node, struct weft_link *link)
{
    struct guest *guest = hand_borrow(hand, &hand->notes, sizeof *guest);
    *guest = (struct guest){link, node->guests};
    node->guests = guest;
    node->guest_count++;
}

bool network_adopt(struct hand *hand, struct weft_link *link)
{
    struct space *space = hand->space;
    struct network *network = space->network;
    link->from_node_ = network_find(network, link->from);
    link->to_node_ = network_find(network, link->to);
    if (link->is_dead || !link->from_node_ || !link->to_node_ ||
        network_turtle(space, link->from_node_)->is_dead ||
        network_turtle(space, link->to_node_)->is_dead || network_has_link(space, link))
        return false;
    stock_add_born(hand, &space->links[link->breed], link);
    add_guest(hand, &network->nodes[link->from_node_], link);
    add_guest(hand, &network->nodes[link->to_node_], link);
    space->unsettled_links |= UINT64_C(1) << link->breed;
    return true;
}

void network_kill_link(struct space *space, struct weft_link *link)
{
    if (link->is_dead)
        return;
    link->is_dead = true;
    space->links[link->breed].alive--;
    space->unsettled_links |= UINT64_C(1) << link->breed;
}

void network_kill_links_of(struct space *space, const struct weft_turtle *turtle)
{
    struct tie_walk walk = network_walk(space, turtle->node_);
    for (struct weft_link *link = NULL; (link = network_next(&walk));)
        network_kill_link(space, link);
}

void network_drop_dead(struct hand *hand, const struct stock *turtles)
{
    for (size_t i = 0; i < turtles->count; i++) {
        const struct weft_turtle *turtle = stock_slot(turtles, i);
        if (turtle->is_dead && turtle->node_) {
            network_kill_links_of(hand->space, turtle);
            free_node(hand->space->network, turtle->node_);
        }
    }
}

static void drop_dead_links(struct stock *links)
{
    size_t kept = 0;
    for (size_t i = 0; i < links->count; i++) {
        const struct weft_link *link = stock_slot(links, i);
        if (!link->is_dead && kept++ != i)
            copy_words(stock_slot(links, kept - 1), link, links->stride);
    }
    links->count = links->alive = kept;
}

/* With `ties` it lists them, and without it only counts them. */
static void tie_links(const struct space *space, struct tie *ties)
{
    for (uint32_t breed = 0; breed < space->link_breed_count; breed++) {
        for (uint32_t index = 0; index < space->links[breed].count; index++) {
            const struct weft_link *link = stock_slot(&space->links[breed], index);
            const uint32_t ends[] = {link->from_node_, link->to_node_};
            for (size_t end = 0; end < 2; end++) {
                struct node *node = &space->network->nodes[ends[end]];
                if (ties)
                    ties[node->first_tie + node->tie_count] = (struct tie){breed, index};
                node->tie_count++;
            }
        }
    }
}

void network_settle(struct hand *hand)
{
    struct space *space = hand->space;
    struct network *network = space->network;
    size_t links = 0;
    for (uint32_t breed = 0; breed < space->link_breed_count; breed++) {
        if (space->unsettled_links >> breed & 1) {
            stock_take_in_born(hand, &space->links[breed]);
            drop_dead_links(&space->links[breed]);
        }
        links += space->links[breed].count;
    }
    HAND_CHECK(hand, links <= MAX_AGENTS, "there are %zu links, but the most is %d", links,
               MAX_AGENTS);
    network->ties =
        hand_grow(hand, network->ties, &network->tie_capacity, 2 * links, sizeof(struct tie));
    for (size_t i = 0; i < network->node_count; i++) {
        network->nodes[i].tie_count = network->nodes[i].guest_count = 0;
        network->nodes[i].guests = NULL;
    }
    tie_links(space, NULL);
    uint32_t first = 0;
    for (size_t i = 0; i < network->node_count; i++) {
        network->nodes[i].first_tie = first;
        first += network->nodes[i].tie_count;
        network->nodes[i].tie_count = 0;
    }
    tie_links(space, network->ties);
}
