/* Making many turtles at once. */
#include "abm/steps/crew.h"
#include "abm/steps/network.h"
#include "abm/steps/roll.h"
#include "abm/steps/settle.h"
#include "abm/steps/sort.h"
#include "abm/steps/stock.h"
#include "abm/steps/turtles.h"

struct creation {
    struct stock made; /* only its agents, stride and count */
    const struct stock *stock;
    weft_command *start;
    uint64_t key, first_id;
};

static double draw_along(const struct axis *axis, struct weft_random *random)
{
    return fmin(axis->length * weft_uniform(random), nextafter(axis->length, 0));
}

static void create_unit(struct hand *hand, const void *data, uint32_t unit)
{
    const struct creation *creation = data;
    const struct stock *made = &creation->made;
    const struct grid *grid = &hand->space->grid;
    hand->stock = creation->stock;
    for (size_t i = unit * unit_size(made); i < (unit + 1) * unit_size(made) && i < made->count;
         i++) {
        struct weft_turtle *turtle = memset(stock_slot(made, i), 0, made->stride);
        turtle->breed = (uint8_t)creation->stock->breed;
        turtle->partition_ = NEWBORN;
        turtle->id = creation->first_id + i;
        hand_take_turn(hand, turtle, creation->key, turtle->id);
        turtle->x = draw_along(&grid->x, &hand->random);
        turtle->y = draw_along(&grid->y, &hand->random);
        turtle->z = grid->is_flat ? 0 : draw_along(&grid->z, &hand->random);
        turtles_spin(grid, turtle, &hand->random);
        if (creation->start)
            creation->start(&hand->worker->handle, turtle);
    }
}

/* The new turtles lie past the end of their stock, where nobody sees them. */
void weft_create(int32_t breed, uint32_t count, weft_command *start)
{
    struct hand *hand = hand_of_observer(__func__, true);
    struct space *space = hand->space;
    struct stock *stock = &turtles_herd(hand, breed, __func__)->stock;
    const uint64_t bit = UINT64_C(1) << breed;
    settle(hand);
    if (count == 0)
        return;
    const bool loses_index = stock->count && stock->count + count > stock->capacity;
    stock_reserve(hand, stock, stock->count + count);
    if (loses_index)
        sort_herd(space, (struct herd *)stock);

    const struct creation creation = {
        .made = {.agents = stock_slot(stock, stock->count),
                 .stride = stock->stride,
                 .count = count},
        .stock = stock,
        .start = start,
        .key = weft_random_bits(hand->worker->handle.random),
        .first_id = space->next_id,
    };
    space->next_id += count;
    const struct note *notes = crew_run(
        space, &(struct job){create_unit, &creation, stock_units(&creation.made), MODE_DRAFT});
    for (size_t i = stock->count; space->network && i < stock->count + count; i++)
        network_enter(hand, stock_slot(stock, i), i);
    stock->count += count;
    space->unsettled_herds |= bit;
    settle_adopt(hand, notes);
    settle(hand);
}
