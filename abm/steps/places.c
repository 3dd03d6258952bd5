#include "abm/steps/places.h"

#include "abm/steps/shelf.h"

void places_refuse(const struct hand *hand, const void *agent, const char *function)
{
    weft_fail(&hand->worker->handle, "%s needs a patch or a turtle in the space, but got %s",
              function, agent ? "something else, or one from before an ask" : "NULL");
}

struct cell places_cell_of_any(const struct hand *hand, const void *agent, const char *function)
{
    return places_locate(hand, agent, function).cell;
}

void places_check_turtle(const struct hand *hand, const struct weft_turtle *turtle,
                         const char *function)
{
    HAND_CHECK(hand, turtle, "%s needs a turtle, but got NULL", function);
    const bool is_patch = stock_offset(&hand->space->patches, turtle) != SIZE_MAX;
    HAND_CHECK(hand, is_patch || turtle->partition_ != LINK_MARK,
               "%s needs a turtle, but got a link; weft_find gives its ends, and weft_disconnect "
               "removes it",
               function);
    HAND_CHECK(hand, !is_patch && turtle->breed < hand->space->herd_count && turtle->id,
               "%s needs a turtle, but got a patch or something else", function);
}

HOT_INLINE void *patch_at(const struct hand *hand, struct cell cell, const char *function)
{
    const struct grid *grid = &hand->space->grid;
    places_check_patches(hand, function);
    if (!axis_wrap_cell(&grid->x, &cell.x) || !axis_wrap_cell(&grid->y, &cell.y) ||
        !axis_wrap_cell(&grid->z, &cell.z))
        return NULL;
    hand_check_reach(hand, cell, 0, function);
    return space_patch(hand->space, cell);
}

void *weft_patch_at(int64_t x, int64_t y, int64_t z)
{
    return patch_at(hand_for(__func__), (struct cell){x, y, z}, __func__);
}

void *weft_patch_here(const void *agent)
{
    const struct hand *hand = hand_for(__func__);
    const struct cell cell = places_cell(hand, agent, __func__);
    places_check_patches(hand, __func__);
    hand_check_reach(hand, cell, 0, __func__);
    return space_patch(hand->space, cell);
}

void *weft_patch_toward(const void *agent, int64_t dx, int64_t dy, int64_t dz)
{
    const struct hand *hand = hand_for(__func__);
    struct cell cell = places_cell(hand, agent, __func__);
    HAND_CHECK(hand,
               !__builtin_add_overflow(cell.x, dx, &cell.x) &&
                   !__builtin_add_overflow(cell.y, dy, &cell.y) &&
                   !__builtin_add_overflow(cell.z, dz, &cell.z),
               "weft_patch_toward got an offset that is too large to add");
    return patch_at(hand, cell, __func__);
}

struct weft_vector weft_position(const void *agent)
{
    return places_locate(hand_for(__func__), agent, __func__).position;
}

HOT_INLINE struct weft_vector offset_between(const struct grid *grid, struct weft_vector from,
                                             struct weft_vector to)
{
    return (struct weft_vector){axis_offset(&grid->x, from.x, to.x),
                                axis_offset(&grid->y, from.y, to.y),
                                axis_offset(&grid->z, from.z, to.z)};
}

struct weft_vector weft_offset(const void *from, const void *to)
{
    const struct hand *hand = hand_for(__func__);
    return offset_between(&hand->space->grid, places_locate(hand, from, __func__).position,
                          places_locate(hand, to, __func__).position);
}

double weft_distance(const void *from, const void *to)
{
    const struct weft_vector offset = weft_offset(from, to);
    return sqrt(offset.x * offset.x + offset.y * offset.y + offset.z * offset.z);
}

/* Whether the patch that is `steps` from the centre's is a member. It sets the offset. */
HOT_INLINE bool covers(const struct grid *grid, enum weft_set_area_ area,
                       const struct site_of_agent *centre, double radius, struct cell cell,
                       struct cell steps, struct weft_vector *offset)
{
    const bool is_centre = !(steps.x | steps.y | steps.z);
    *offset = (struct weft_vector){(double)steps.x, (double)steps.y, (double)steps.z};
    if (area == WEFT_BOX_)
        return !is_centre;
    if (area == WEFT_DIAMOND_)
        return !is_centre && (double)(labs(steps.x) + labs(steps.y) + labs(steps.z)) <= radius;
    if (is_centre && centre->is_patch)
        return false;
    if (area == WEFT_HERE_)
        return true;
    *offset = offset_between(grid, centre->position, grid_middle(grid, cell));
    return offset->x * offset->x + offset->y * offset->y + offset->z * offset->z <=
           places_square(radius);
}

void places_gather(struct hand *hand, struct shelf *shelf, enum weft_set_area_ area,
                   const struct site_of_agent *centre, double radius)
{
    const struct space *space = hand->space;
    const struct grid grid = space->grid;
    const int64_t steps = places_steps(radius);
    const struct span_of_cells xs = axis_around(&grid.x, centre->cell.x, steps);
    const struct span_of_cells ys = axis_around(&grid.y, centre->cell.y, steps);
    const struct span_of_cells zs = axis_around(&grid.z, centre->cell.z, steps);
    shelf_reserve(
        hand, shelf,
        (size_t)((xs.high - xs.low + 1) * (ys.high - ys.low + 1) * (zs.high - zs.low + 1)), true);
    size_t count = 0;
    struct cell cell, step;
    for (step.y = ys.low; step.y <= ys.high; step.y++) {
        cell.y = axis_fold(&grid.y, centre->cell.y + step.y);
        for (step.z = zs.low; step.z <= zs.high; step.z++) {
            cell.z = axis_fold(&grid.z, centre->cell.z + step.z);
            const char *row = space_patch(space, (struct cell){0, cell.y, cell.z});
            for (step.x = xs.low; step.x <= xs.high; step.x++) {
                cell.x = axis_fold(&grid.x, centre->cell.x + step.x);
                struct weft_vector offset;
                const bool is_member = covers(&grid, area, centre, radius, cell, step, &offset);
                shelf_put(shelf, count, row + (size_t)cell.x * space->patches.stride, offset);
                count += is_member;
            }
        }
    }
    shelf->members.count = count;
}

void places_list_box(struct hand *hand, struct shelf *shelf, struct cell centre, int64_t steps)
{
    const struct space *space = hand->space;
    const struct grid *grid = &space->grid;
    const struct span_of_cells xs = axis_around(&grid->x, centre.x, steps);
    const struct span_of_cells ys = axis_around(&grid->y, centre.y, steps);
    const struct span_of_cells zs = axis_around(&grid->z, centre.z, steps);
    const size_t columns = (size_t)(xs.high - xs.low + 1), stride = space->patches.stride;
    shelf_reserve(hand, shelf, columns * (size_t)((ys.high - ys.low + 1) * (zs.high - zs.low + 1)),
                  false);
    const uintptr_t own = (uintptr_t)space_patch(space, centre);
    const size_t row_bytes = (size_t)grid->x.size * stride;
    const size_t first = (size_t)axis_fold(&grid->x, centre.x + xs.low) * stride;
    uintptr_t *next = shelf->places;
    for (int64_t y = centre.y + ys.low; y <= centre.y + ys.high; y++) {
        for (int64_t z = centre.z + zs.low; z <= centre.z + zs.high; z++) {
            const uintptr_t row = (uintptr_t)space_patch(
                space, (struct cell){0, axis_fold(&grid->y, y), axis_fold(&grid->z, z)});
            for (size_t i = 0, at = first; i < columns; i++) {
                *next = row + at;
                next += row + at != own;
                at = at + stride == row_bytes ? 0 : at + stride;
            }
        }
    }
    shelf->members.count = (size_t)(next - shelf->places);
}

void places_cut_stencil(struct hand *hand, struct cell centre, uint32_t steps)
{
    struct shelf *stencil = &hand->stencils[steps - 1];
    places_gather(hand, stencil, WEFT_BOX_, &(struct site_of_agent){.cell = centre}, steps);
    for (size_t i = 0; i < stencil->members.count; i++)
        stencil->places[i] -= (uintptr_t)space_patch(hand->space, centre);
}
