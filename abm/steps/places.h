/* Where an agent is, and the patches around it. For any hand. */
#ifndef ABM_STEPS_PLACES_H
#define ABM_STEPS_PLACES_H

#include "abm/steps/hand.h"

struct site_of_agent {
    struct weft_vector position;
    struct cell cell;
    bool is_patch;
};

__attribute__((cold)) WEFT_NORETURN void places_refuse(const struct hand *hand, const void *agent,
                                                       const char *function);

/* A turtle that a model has made up, to search around a point, will do. */
HOT_INLINE struct site_of_agent places_locate(const struct hand *hand, const void *agent,
                                              const char *function)
{
    const struct space *space = hand->space;
    const size_t offset = stock_offset(&space->patches, agent);
    if (offset != SIZE_MAX) {
        const struct cell cell =
            grid_cell(&space->grid, (uint32_t)(offset / space->patches.stride));
        return (struct site_of_agent){grid_middle(&space->grid, cell), cell, true};
    }
    const struct weft_turtle *turtle = agent;
    if (UNLIKELY(!turtle || turtle->partition_ == LINK_MARK || !grid_holds(&space->grid, turtle)))
        places_refuse(hand, agent, function);
    return (struct site_of_agent){
        {turtle->x, turtle->y, turtle->z}, cell_at(turtle->x, turtle->y, turtle->z), false};
}

struct cell places_cell_of_any(const struct hand *hand, const void *agent, const char *function);

/* The same for the cell alone, and quicker for the turtle whose turn it is. */
HOT_INLINE struct cell places_cell(const struct hand *hand, const void *agent, const char *function)
{
    const struct weft_turtle *turtle = agent;
    if (LIKELY(turtle && turtle == hand->self && hand->stock->kind == WEFT_TURTLES_ &&
               grid_holds(&hand->space->grid, turtle)))
        return cell_at(turtle->x, turtle->y, turtle->z);
    return places_cell_of_any(hand, agent, function);
}

/* Fails for NULL and for a patch. */
void places_check_turtle(const struct hand *hand, const struct weft_turtle *turtle,
                         const char *function);

HOT_INLINE void places_check_patches(const struct hand *hand, const char *function)
{
    HAND_CHECK(hand, hand->space->patches.count,
               "%s needs patches; set `patch_size` in the struct weft_space", function);
}

/* The patches that an area covers lie within so many steps of its centre's. */
HOT_INLINE int64_t places_steps(double radius)
{
    const int64_t whole = radius < 0x1p31 ? (int64_t)radius : INT32_MAX;
    return whole + ((double)whole < radius);
}

/* The largest square whose root is the radius, so that a search agrees with weft_distance. It is
 * never more than one double above the rounded product. */
HOT_INLINE double places_square(double radius)
{
    union {
        double real;
        uint64_t bits;
    } next = {radius * radius};
    next.bits += radius > 0;
    return sqrt(next.real) <= radius ? next.real : radius * radius;
}

/* Fills the shelf with the patches of the area. */
void places_gather(struct hand *hand, struct shelf *shelf, enum weft_set_area_ area,
                   const struct site_of_agent *centre, double radius);

/* Those of WEFT_BOX_ in the same order, without their offsets. */
void places_list_box(struct hand *hand, struct shelf *shelf, struct cell centre, int64_t steps);

HOT_INLINE bool places_is_inside(const struct axis *axis, int64_t at, int64_t steps)
{
    return at >= steps && at < axis->size - steps;
}

/* Whether the patches within `steps` lie as they do for any other such centre. */
HOT_INLINE bool places_are_regular(const struct grid *grid, struct cell centre, int64_t steps)
{
    return places_is_inside(&grid->x, centre.x, steps) &&
           places_is_inside(&grid->y, centre.y, steps) &&
           (grid->is_flat ? centre.z == 0 : places_is_inside(&grid->z, centre.z, steps));
}

/* Fills the hand's stencil of so many steps, from a regular centre. */
void places_cut_stencil(struct hand *hand, struct cell centre, uint32_t steps);

#endif
