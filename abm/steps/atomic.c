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

static size_t list_part(struct turn *turns, struct part part, uint32_t stock, const uint8_t *chosen)
{
    size_t count = 0;
    for (size_t i = part.first; !chosen && i < part.end; i++)
        turns[count++] = (struct turn){(uint32_t)i, stock};
    for (size_t i = part.first; chosen && i < part.end; i++) {
        turns[count] = (struct turn){(uint32_t)i, stock};
        count += chosen[i];
    }
    return count;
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
            else
                count += list_part(turns + count, part, k, roll->has_marks ? stock->chosen : NULL);
        }
    }
    return count;
}

static void shuffle(struct turn *turns, size_t count, uint64_t key)
{
    for (size_t i = 1; i < count; i++) {
        const size_t other = (size_t)((__uint128_t)word_of(key, i) * (i + 1) >> 64);
        const struct turn turn = turns[i];
        turns[i] = turns[other];
        turns[other] = turn;
    }
}

HOT_INLINE void act(struct hand *hand, const struct rounds *rounds, const struct stock *stock,
                    enum weft_set_kind_ kind, uint32_t index)
{
    void *agent = stock_slot(stock, index);
    const struct weft_turtle *turtle = agent;
    if (kind != WEFT_PATCHES_ && UNLIKELY(*(const bool *)agent))
        return;
    if (hand->is_confined)
        hand->origin = kind == WEFT_TURTLES_ ? cell_at(turtle->x, turtle->y, turtle->z)
                                             : grid_cell(&hand->space->grid, index);
    hand->stock = stock;
    hand_take_turn(hand, agent, rounds->asking.key,
                   kind == WEFT_TURTLES_ ? turtle->id : stock_who(stock, agent, index));
    rounds->asking.command(&hand->worker->handle, agent);
}

static void confine(struct hand *hand, uint32_t reach)
{
    hand->is_confined = reach != WEFT_ANYWHERE;
    hand->reach = reach;
}

HOT_INLINE void prefetch_turn(const struct space *space, const struct rounds *rounds,
                              struct turn turn, bool with_patches)
{
    const struct herd *herd = (const struct herd *)rounds->asking.roll.stocks[turn.stock];
    __builtin_prefetch(stock_slot(&herd->stock, turn.index));
    if (with_patches)
        ask_prefetch(space, herd, turn.index, rounds->reach > 0);
}

static void run_turtles(struct hand *hand, const struct rounds *rounds, const struct turn *turns,
                        size_t count)
{
    struct stock *const *stocks = rounds->asking.roll.stocks;
    const bool defers = rounds->group_step == 2;
    const bool with_patches = ask_prefetches(hand->space, stocks[0]);
    for (size_t i = 0; i < LOOK_AHEAD; i++)
        prefetch_turn(hand->space, rounds, turns[i], with_patches);
    for (const struct turn *turn = turns; turn < turns + count; turn++) {
        const struct herd *herd = (const struct herd *)stocks[turn->stock];
        prefetch_turn(hand->space, rounds, turn[LOOK_AHEAD], with_patches);
        if (defers && isnan(herd->xs[turn->index]))
            *(struct turn *)hand_note(hand, NOTE_TURN, sizeof *turn) = *turn;
        else
            act(hand, rounds, &herd->stock, WEFT_TURTLES_, turn->index);
    }
}

/* The same for one breed that may reach anywhere. No other thread can help, so each step counts. */
static void run_one_herd(struct hand *hand, const struct asking *asking, const struct turn *turn,
                         const struct turn *end)
{
    const struct stock stock = *(hand->stock = asking->roll.stocks[0]);
    for (; turn < end; turn++) {
        struct weft_turtle *turtle = stock_slot(&stock, turn->index);
        __builtin_prefetch(stock_slot(&stock, turn[LOOK_AHEAD].index));
        if (UNLIKELY(turtle->is_dead))
            continue;
        hand_take_turn(hand, turtle, asking->key, turtle->id);
        asking->command(&hand->worker->handle, turtle);
    }
}

static void run_group(struct hand *hand, const void *data, uint32_t unit)
{
    const struct rounds *rounds = data;
    const struct space *space = hand->space;
    struct stock *const *stocks = rounds->asking.roll.stocks;
    const uint32_t group = rounds->first_group + unit * rounds->group_step;
    const size_t most = list_turns(space, rounds, group, NULL);
    struct turn *turns = hand_scratch(hand, (most + LOOK_AHEAD) * sizeof *turns);
    const size_t count = most ? list_turns(space, rounds, group, turns) : 0;
    if (count == 0)
        return;
    const enum weft_set_kind_ kind = stocks[0]->kind;
    if (kind == WEFT_TURTLES_ || rounds->reach > 0) /* patches that reach no other need no order */
        shuffle(turns, count, word_of(~rounds->asking.key, group));
    for (size_t i = 0; i < LOOK_AHEAD; i++) /* to prefetch past the end */
        turns[count + i] = turns[count - 1];
    confine(hand, rounds->reach);
    hand->worker->asked += count;
    if (kind != WEFT_TURTLES_)
        for (size_t i = 0; i < count; i++)
            act(hand, rounds, stocks[turns[i].stock], kind, turns[i].index);
    else if (!hand->is_confined && rounds->asking.roll.count == 1 &&
             !ask_prefetches(space, stocks[0]))
        run_one_herd(hand, &rounds->asking, turns, turns + count);
    else
        run_turtles(hand, rounds, turns, count);
}

static void run_deferred(struct hand *hand, const void *data, uint32_t unit)
{
    (void)unit;
    const struct rounds *rounds = data;
    confine(hand, rounds->reach);
    for (size_t round = 0; round < 2; round++) {
        for (const struct note *note = rounds->deferred[round]; note; note = note->next) {
            const struct turn *turn = (const struct turn *)(note + 1);
            if (note->kind == NOTE_TURN)
                act(hand, rounds, rounds->asking.roll.stocks[turn->stock], WEFT_TURTLES_,
                    turn->index);
        }
    }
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
    struct hand *hand = ask_open(&rounds.asking, set, command, reach == WEFT_ANYWHERE, __func__);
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
    settle_loosely(hand);
}
