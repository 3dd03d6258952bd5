/* The stocks that a set draws on, cut into units of work. Their size is fixed, since the ids of new
 * turtles depend on it. */
#ifndef ABM_STEPS_ROLL_H
#define ABM_STEPS_ROLL_H

#include "abm/steps/hand.h"

struct roll {
    struct stock *stocks[MAX_BREEDS];
    uint32_t count;
    bool has_marks; /* the members are those that their stock has chosen; otherwise all are */
};

struct part {
    struct stock *stock;
    size_t first, end;
};

static inline size_t unit_size(const struct stock *stock)
{
    return stock->kind == WEFT_PATCHES_ ? 1024 : 256;
}

static inline uint32_t stock_units(const struct stock *stock)
{
    return (uint32_t)((stock->count + unit_size(stock) - 1) / unit_size(stock));
}

static inline uint32_t roll_units(const struct roll *roll)
{
    uint32_t units = 0;
    for (uint32_t i = 0; i < roll->count; i++)
        units += stock_units(roll->stocks[i]);
    return units;
}

static inline struct part roll_part(const struct roll *roll, uint32_t unit)
{
    struct stock *const *stock = roll->stocks;
    for (; unit >= stock_units(*stock); stock++)
        unit -= stock_units(*stock);
    const size_t first = unit * unit_size(*stock), end = first + unit_size(*stock);
    return (struct part){*stock, first, end < (*stock)->count ? end : (*stock)->count};
}

static inline bool set_is_spatial(const struct weft_set *set)
{
    return set->area != WEFT_EVERYWHERE_ && set->area != WEFT_LINKED_;
}

/* Checks the set, and lists its stocks. */
void roll_open(const struct hand *hand, const struct weft_set *set, struct roll *roll);

#endif
