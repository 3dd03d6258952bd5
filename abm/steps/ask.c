/* The read phase. Each agent works on a draft of itself, while the world holds still. */
#include "abm/steps/ask.h"

#include "abm/steps/crew.h"
#include "abm/steps/gather.h"
#include "abm/steps/places.h"
#include "abm/steps/settle.h"
#include "abm/steps/stock.h"

/* Not so for a patch, nor for a turtle that the model has made up or copied. */
static bool moves_in_settling(const struct hand *hand, const void *centre, const char *function)
{
    const struct weft_turtle *turtle = centre;
    if (places_locate(hand, centre, function).is_patch || turtle->breed >= hand->space->herd_count)
        return false;
    const struct stock *stock = &hand->space->herds[turtle->breed].stock;
    for (size_t i = 0; i < stock->born_count; i++)
        if (stock->born[i] == turtle)
            return true;
    return stock_offset(stock, turtle) != SIZE_MAX;
}

/* The centre is found again after settling. A copy stands for one that is dead, with all of its
 * variables, since tests may read those through weft_myself. */
static void settle_and_mark(struct hand *hand, struct weft_set set, struct roll *roll)
{
    const size_t size = stock_of(hand->space, WEFT_TURTLES_, set.centre)->stride;
    struct weft_turtle *copy = memcpy(hand_resize(hand, NULL, 0, 0, size), set.centre, size);
    set.centre = copy;
    settle(hand);
    WEFT_FOR(weft_here(weft_turtles(copy->breed), copy), const struct weft_turtle *turtle)
        set.centre = turtle->id == copy->id ? turtle : set.centre;
    gather_marks(hand, &set, roll);
    hand_free(hand, copy, size);
}

struct hand *ask_open(struct asking *asking, struct weft_set set, weft_command *command,
                      bool is_alone, const char *function)
{
    struct hand *hand = hand_of_observer(function, true);
    HAND_CHECK(hand, command, "%s got NULL for its command", function);
    asking->command = command;
    asking->key = weft_random_bits(hand->worker->handle.random);
    const bool has_area = set.area != WEFT_EVERYWHERE_;
    const bool is_sorted = space_is_settled(hand->space) && !hand->space->loose_herds;
    if (has_area && !is_sorted && moves_in_settling(hand, set.centre, function)) {
        settle_and_mark(hand, set, &asking->roll);
    } else {
        (is_alone && !has_area ? settle_loosely : settle)(hand);
        gather_marks(hand, &set, &asking->roll);
    }
    return hand;
}

HOT_INLINE void run_drafts(struct hand *hand, const struct asking *asking, struct part part,
                           bool is_plain)
{
    const struct stock stock = *part.stock;
    weft_command *command = asking->command;
    struct weft_lp *world = &hand->worker->handle;
    const uint64_t key = asking->key;
    const bool has_marks = !is_plain && asking->roll.has_marks;
    const bool prefetches = !is_plain && ask_prefetches(hand->space, &stock);
    char *draft = stock.drafts + part.first * stock.stride;
    for (size_t i = part.first; i < part.end; i++, draft += stock.stride) {
        if (prefetches && i + LOOK_AHEAD < stock.count)
            ask_prefetch(hand->space, (const struct herd *)part.stock, i + LOOK_AHEAD, true);
        if (has_marks && !stock.chosen[i])
            continue;
        hand_take_turn(hand, draft, key, is_plain ? i : stock_who(&stock, draft, i));
        command(world, draft);
    }
}

static void ask_unit(struct hand *hand, const void *data, uint32_t unit)
{
    const struct asking *asking = data;
    const struct part part = roll_part(&asking->roll, unit);
    const struct stock *stock = hand->stock = part.stock;
    memcpy(stock->drafts + part.first * stock->stride, stock_slot(stock, part.first),
           (part.end - part.first) * stock->stride);
    hand->worker->asked += part.end - part.first;
    if (stock->kind == WEFT_PATCHES_ && !asking->roll.has_marks)
        run_drafts(hand, asking, part, true);
    else
        run_drafts(hand, asking, part, false);
}

void weft_ask(struct weft_set set, weft_command *command)
{
    struct asking asking;
    struct hand *hand = ask_open(&asking, set, command, false, __func__);
    const struct roll *roll = &asking.roll;
    for (uint32_t i = 0; i < roll->count; i++)
        stock_need_drafts(hand, roll->stocks[i]);
    const struct note *notes =
        crew_run(hand->space, &(struct job){ask_unit, &asking, roll_units(roll), MODE_DRAFT});
    for (uint32_t i = 0; i < roll->count; i++)
        stock_swap(roll->stocks[i]);
    settle_adopt(hand, notes);
    settle(hand);
}
