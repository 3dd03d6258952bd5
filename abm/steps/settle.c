#include "abm/steps/settle.h"

#include "abm/steps/crew.h"
#include "abm/steps/inspect.h"
#include "abm/steps/network.h"
#include "abm/steps/sort.h"
#include "abm/steps/stock.h"
#include "engine/kernel/worker.h"

struct crossing {
    struct herd *herd;
    uint64_t key;
    bool arrives; /* or leaves */
};

void settle_adopt(struct hand *hand, const struct note *notes)
{
    struct space *space = hand->space;
    for (const struct note *note = notes; note; note = note->next) {
        struct weft_turtle *turtle = (struct weft_turtle *)(note + 1);
        if (note->kind != NOTE_TURTLE || turtle->is_dead)
            continue;
        const size_t index = stock_add_born(hand, &space->herds[turtle->breed].stock, turtle);
        if (space->network)
            network_enter(hand, turtle, index);
    }
    for (const struct note *note = notes; space->link_breed_count && note; note = note->next)
        if (note->kind == NOTE_LINK)
            network_adopt(hand, (struct weft_link *)(note + 1));
}

/* The bands are still those from before the ask. */
HOT_INLINE bool has_left(const struct space *space, const struct weft_turtle *turtle,
                         uint32_t partition)
{
    return turtle->is_dead || grid_partition(&space->grid, (int64_t)turtle->y) != partition;
}

HOT_INLINE void cross(struct hand *hand, const struct crossing *crossing, uint32_t partition,
                      bool arrives)
{
    const struct space *space = hand->space;
    const struct band *band = &crossing->herd->bands[partition];
    weft_crossing *hook = arrives ? space->declared->arrive : space->declared->leave;
    hand->stock = &crossing->herd->stock;
    for (size_t i = band->first; i < band->first + band->count; i++) {
        struct weft_turtle *turtle = stock_slot(hand->stock, i);
        if (arrives ? turtle->partition_ == partition : !has_left(space, turtle, partition))
            continue;
        if (arrives)
            turtle->partition_ = (uint16_t)partition;
        hand_take_turn(hand, turtle, crossing->key, turtle->id);
        hook(&hand->worker->handle, turtle, &space->partitions[partition]);
    }
}

static void cross_in_partition(struct hand *hand, const void *data, uint32_t partition)
{
    const struct crossing *crossing = data;
    if (crossing->arrives)
        cross(hand, crossing, partition, true);
    else
        cross(hand, crossing, partition, false);
}

static void call_hooks(struct hand *hand, struct herd *herd, bool arrives)
{
    struct space *space = hand->space;
    const struct crossing crossing = {herd, weft_random_bits(hand->worker->handle.random), arrives};
    crew_run(space,
             &(struct job){cross_in_partition, &crossing, space->grid.partitions, MODE_HOOK});
}

static void settle_herd(struct hand *hand, struct herd *herd)
{
    struct space *space = hand->space;
    if (space->declared->leave)
        call_hooks(hand, herd, false);
    stock_reserve(hand, &herd->stock, 1); /* its first turtles may all have died unlisted */
    stock_take_in_born(hand, &herd->stock);
    if (space->network)
        network_drop_dead(hand, &herd->stock);
    sort_herd(space, herd);
    if (space->declared->arrive)
        call_hooks(hand, herd, true);
}

static void give_back(const struct space *space)
{
    if (UNLIKELY(space->inspection))
        inspect_forget_births(space->inspection);
    for (uint32_t i = 0; i < space->world->thread_count; i++) {
        struct hand *hand = crew_hand(space, i);
        hand_give_back(hand, &hand->notes);
        if (!space->loose_herds)
            hand_give_back(hand, &hand->guests);
    }
}

void settle(struct hand *hand)
{
    struct space *space = hand->space;
    const enum place place = atomic_load_explicit(&hand->worker->place, memory_order_relaxed);
    worker_move(hand->worker, IN_LIBRARY);
    for (uint32_t breed = 0; breed < space->herd_count; breed++)
        if ((space->unsettled_herds | space->loose_herds) >> breed & 1)
            settle_herd(hand, &space->herds[breed]);
    if (space->unsettled_links)
        network_settle(hand);
    space->unsettled_herds = space->unsettled_links = space->loose_herds = 0;
    give_back(space);
    worker_move(hand->worker, place);
}

/* Sorting takes time for every turtle, and guests slow only the searches near them. */
static bool may_stay_loose(const struct space *space)
{
    if (!space_is_settled(space) || space->declared->leave || space->declared->arrive)
        return false;
    for (uint32_t breed = 0; breed < space->herd_count; breed++)
        if (space->herds[breed].moves > space->herds[breed].stock.count / 2)
            return false;
    return true;
}

void settle_loosely(struct hand *hand)
{
    if (!may_stay_loose(hand->space)) {
        settle(hand);
        return;
    }
    const enum place place = atomic_load_explicit(&hand->worker->place, memory_order_relaxed);
    worker_move(hand->worker, IN_LIBRARY);
    give_back(hand->space);
    worker_move(hand->worker, place);
}
