#include "abm/steps/stock.h"

/* The failing run frees the arenas whole, so a pointer that is left dangling does no harm. */
static void *renew(struct hand *hand, void *items, size_t count, size_t larger, size_t item_size)
{
    return hand_resize(hand, items, count * item_size, 0, larger * item_size);
}

static void renew_index(struct hand *hand, struct herd *herd, size_t old, size_t larger)
{
    const struct grid *grid = &hand->space->grid;
    const size_t ends = 2 * (size_t)grid->partitions;
    herd->xs = renew(hand, herd->xs, old, larger, sizeof(double));
    herd->ys = renew(hand, herd->ys, old, larger, sizeof(double));
    if (!grid->is_flat)
        herd->zs = renew(hand, herd->zs, old, larger, sizeof(double));
    herd->starts = renew(hand, herd->starts, old + ends, larger + ends, sizeof(uint32_t));
    herd->keys = renew(hand, herd->keys, old, larger, sizeof(uint16_t));
    herd->order = renew(hand, herd->order, old, larger, sizeof(uint32_t));
}

void stock_reserve(struct hand *hand, struct stock *stock, size_t count)
{
    const size_t old = stock->capacity;
    if (count <= old)
        return;
    HAND_CHECK(hand, count <= MAX_AGENTS, "a breed would have %zu agents, but the most is %d",
               count, MAX_AGENTS);
    const size_t larger = count > old + old / 4 ? count : old + old / 4;
    stock->drafts = renew(hand, stock->drafts, old, 0, stock->stride); /* to lower the peak */
    stock->agents = hand_resize(hand, stock->agents, old * stock->stride,
                                stock->count * stock->stride, larger * stock->stride);
    stock->drafts = hand_resize(hand, stock->drafts, 1, 0, larger * stock->stride);
    stock->chosen = renew(hand, stock->chosen, old, larger, 1);
    if (stock->kind == WEFT_TURTLES_)
        renew_index(hand, (struct herd *)stock, old, larger);
    stock->capacity = larger;
}

void stock_need_drafts(struct hand *hand, struct stock *stock)
{
    if (!stock->drafts && stock->count)
        stock->drafts = hand_resize(hand, NULL, 0, 0, stock->count * stock->stride);
}

void stock_need_chosen(struct hand *hand, struct stock *stock)
{
    if (!stock->chosen && stock->count)
        stock->chosen = hand_resize(hand, NULL, 0, 0, stock->count);
}

size_t stock_add_born(struct hand *hand, struct stock *stock, void *agent)
{
    stock->born = hand_grow(hand, stock->born, &stock->born_capacity, stock->born_count + 1,
                            sizeof *stock->born);
    stock->born[stock->born_count] = agent;
    stock->alive++;
    return stock->count + stock->born_count++;
}

void stock_take_in_born(struct hand *hand, struct stock *stock)
{
    stock_reserve(hand, stock, stock->count + stock->born_count);
    for (size_t i = 0; i < stock->born_count; i++)
        copy_words(stock_slot(stock, stock->count + i), stock->born[i], stock->stride);
    stock->count += stock->born_count;
    stock->born_count = 0;
}
