#include "abm/steps/fingerprint.h"

#include <xxhash.h>

#include "abm/steps/hand.h"

/* As a sum, since the order of agents in memory is no part of a result. */
static void add_agents(const struct stock *stock, struct fingerprint *print)
{
    const bool is_turtle = stock->kind == WEFT_TURTLES_;
    const size_t id =
        is_turtle ? offsetof(struct weft_turtle, id) : offsetof(struct weft_link, from);
    const size_t header = is_turtle ? sizeof(struct weft_turtle) : sizeof(struct weft_link);
    for (size_t i = 0; i < stock->count + stock->born_count; i++) {
        const char *agent = stock_member(stock, i);
        if (stock_has_lost(stock, agent))
            continue;
        const uint64_t place = XXH3_64bits_withSeed(agent + id, header - id, stock->breed);
        print->places += place;
        print->variables += XXH3_64bits_withSeed(agent + header, stock->stride - header, place);
    }
}

struct fingerprint fingerprint_take(void)
{
    const struct space *space = this_hand->space;
    const struct stock *stock = &space->patches;
    const size_t partition = space_partition_stride(space);
    struct fingerprint print = {
        .variables = XXH3_64bits(stock->agents, stock->count * stock->stride) +
                     XXH3_64bits(space->partitions->data, space->grid.partitions * partition)};
    for (uint32_t i = 0; i < space->herd_count; i++)
        add_agents(&space->herds[i].stock, &print);
    for (uint32_t i = 0; i < space->link_breed_count; i++)
        add_agents(&space->links[i], &print);
    return print;
}
