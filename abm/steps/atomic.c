/* The write phase. Agents act in place, one at a time.
 *
 * With a limited reach, the partitions are dealt into an even number of groups, each at least twice
 * as high as the reach. Every second group then acts, its agents in a shuffled order, and then the
 * others do. Agents of two groups that act together cannot touch the same partition, so the result
 * is that of doing one group after the other. Where the groups begin, and which go first, is drawn
 * anew for each ask. A turtle that is moved before its turn may have left its group, and so acts in
 * a last round, on one thread. */
#include "abm/steps/ask.h"
#include "abm/steps/crew.h"
#include "abm/steps/settle.h"

struct turn {
    uint32_t index, stock; /* the second is a position in the roll */
};

struct rounds {
    struct asking asking;
    uint32_t reach;
    uint32_t groups, rotation;
    uint32_t first_group, group_step; /* of this round */
    const struct note *deferred[2];
};

static struct part partition_part(const struct space *space, struct stock *stock,
                                  uint32_t partition)
{
    if (stock->kind == WEFT_TURTLES_) {
        const struct band *band = &((const struct herd *)stock)->bands[partition];
        return (struct part){stock, band->first, (size_t)band->first + band->count};
    }
    const size_t sheet = (size_t)(space->grid.x.size * space->grid.z.size);
    return (struct part){stock, sheet * grid_first_row(&space->grid, partition),
                         sheet * grid_first_row(&space->grid, partition + 1)};
}

/* Without `turns` it gives the most that there may be. */
static size_t list_turns(const struct space *space, const struct rounds *rounds, uint32_t group,
                         struct turn *turns)
{
    const struct roll *roll = &rounds->asking.roll;
    const bool is_all = rounds->groups == 1;
    const uint32_t partitions = is_all ? 1 : space->grid.partitions;
    size_t count = 0;
    for (uint32_t at = group * partitions / rounds->groups;
         at < (group + 1) * partitions / rounds->groups; at++) {
        for (uint32_t k = 0; k < roll->count; k++) {
            struct stock *stock = roll->stocks[k];
            const struct part part =
                is_all ? (struct part){stock, 0, stock->count}
                       : partition_part(space, stock, (at + rounds->rotation) % partitions);
            if (!turns)
                count += part.end - part.first;
            for (size_t i = part.first; turns && i < part.end; i++) {
                turns[count] = (struct turn){(uint32_t)i, k};
                count += !roll->has_marks || stock->chosen[i];
            }
        }
    }
    return count;
}

static void shuffle(struct turn *turns, size_t count, struct weft_random random)
{
    for (size_t i = 1; i < count; i++) {
        const size_t other = draw_below(&random, i + 1);
        const struct turn turn = turns[i];
        turns[i] = turns[other];
        turns[other] = turn;
    }
}

HOT_INLINE void act(struct hand *hand, const struct rounds *rounds, struct turn turn)
{
    const struct stock *stock = hand->stock = rounds->asking.roll.stocks[turn.stock];
    void *agent = stock_slot(stock, turn.index);
    if (stock_has_lost(stock, agent))
        return;
    if (hand->is_confined && stock->kind == WEFT_TURTLES_) {
        const struct weft_turtle *turtle = agent;
        hand->origin = cell_at(turtle->x, turtle->y, turtle->z);
    } else if (hand->is_confined) {
        hand->origin = grid_cell(&hand->space->grid, turn.index);
    }
    hand_take_turn(hand, agent, rounds->asking.key, stock_who(stock, agent, turn.index));
    rounds->asking.command(&hand->worker->handle, agent);
}

static void confine(struct hand *hand, uint32_t reach)
{
    hand->is_confined = reach != WEFT_ANYWHERE;
    hand->reach = reach;
}

static void run_group(struct hand *hand, const void *data, uint32_t unit)
{
    const struct rounds *rounds = data;
    const struct space *space = hand->space;
    struct stock *const *stocks = rounds->asking.roll.stocks;
    const uint32_t group = rounds->first_group + unit * rounds->group_step;
    const size_t most = list_turns(space, rounds, group, NULL);
    if (most == 0)
        return;
    struct turn *turns = hand_scratch(hand, most * sizeof *turns);
    const size_t count = list_turns(space, rounds, group, turns);
    const bool has_turtles = stocks[0]->kind == WEFT_TURTLES_;
    if (has_turtles || rounds->reach > 0) /* patches that reach no other need no order */
        shuffle(turns, count, stream_of(~rounds->asking.key, group));
    const bool defers = has_turtles && rounds->group_step == 2;
    const bool prefetches = ask_prefetches(space, stocks[0]);
    confine(hand, rounds->reach);
    hand->worker->asked += count;
    for (size_t i = 0; i < count; i++) {
        if (i + LOOK_AHEAD < count) {
            const struct turn next = turns[i + LOOK_AHEAD];
            __builtin_prefetch(stock_slot(stocks[next.stock], next.index));
            if (prefetches)
                ask_prefetch(space, (const struct herd *)stocks[next.stock], next.index,
                             rounds->reach > 0);
        }
        if (defers && isnan(((const struct herd *)stocks[turns[i].stock])->xs[turns[i].index]))
            *(struct turn *)hand_note(hand, NOTE_TURN, sizeof(struct turn)) = turns[i];
        else
            act(hand, rounds, turns[i]);
    }
}

static void run_deferred(struct hand *hand, const void *data, uint32_t unit)
{
    (void)unit;
    const struct rounds *rounds = data;
    confine(hand, rounds->reach);
    for (size_t round = 0; round < 2; round++)
        for (const struct note *note = rounds->deferred[round]; note; note = note->next)
            if (note->kind == NOTE_TURN)
                act(hand, rounds, *(const struct turn *)(note + 1));
}

static uint32_t count_groups(const struct grid *grid, uint32_t reach)
{
    if (reach == 0)
        return grid->partitions;
    const uint64_t margin = ((uint64_t)reach + (1U << grid->shift) - 1) >> grid->shift;
    const uint32_t pairs = (uint32_t)(grid->partitions / (4 * margin));
    return pairs < 2 ? 1 : 2 * pairs;
}

static void run_in_halves(struct hand *hand, struct rounds *rounds)
{
    struct space *space = hand->space;
    struct weft_random random = stream_of(~rounds->asking.key, UINT64_MAX);
    const uint32_t first = (uint32_t)draw_below(&random, 2);
    rounds->rotation = (uint32_t)draw_below(&random, space->grid.partitions);
    rounds->group_step = 2;
    for (uint32_t round = 0; round < 2; round++) {
        rounds->first_group = first ^ round;
        rounds->deferred[round] =
            crew_run(space, &(struct job){run_group, rounds, rounds->groups / 2, MODE_NEAR});
    }
    const struct note *notes = crew_run(space, &(struct job){run_deferred, rounds, 1, MODE_NEAR});
    settle_adopt(hand, rounds->deferred[0]);
    settle_adopt(hand, rounds->deferred[1]);
    settle_adopt(hand, notes);
}

void weft_ask_atomic(struct weft_set set, uint32_t reach, weft_command *command)
{
    struct rounds rounds = {.reach = reach, .group_step = 1};
    struct hand *hand = ask_open(&rounds.asking, set, command, __func__);
    HAND_CHECK(hand, set.kind != WEFT_LINKS_ || reach == WEFT_ANYWHERE,
               "links have no place, so an atomic ask of them needs the reach WEFT_ANYWHERE");
    rounds.groups = count_groups(&hand->space->grid, reach);
    if (reach > 0 && rounds.groups > 1) {
        run_in_halves(hand, &rounds);
    } else {
        const enum mode mode = reach == WEFT_ANYWHERE ? MODE_ANYWHERE : MODE_NEAR;
        settle_adopt(hand,
                     crew_run(hand->space, &(struct job){run_group, &rounds, rounds.groups, mode}));
    }
    settle(hand);
}
