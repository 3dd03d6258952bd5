/* What a turtle does: move, turn, hatch and die. A draft just changes, and is sorted later. Any
 * other turtle must be found in its new place at once. */
#include "abm/steps/turtles.h"

#include <inttypes.h>

#include "abm/steps/angles.h"
#include "abm/steps/inspect.h"
#include "abm/steps/near.h"
#include "abm/steps/network.h"
#include "abm/steps/stock.h"

static void check_other(const struct hand *hand, const struct weft_turtle *turtle,
                        const char *function)
{
    hand_check_may_change(hand, function);
    places_check_turtle(hand, turtle, function);
    HAND_CHECK(hand, hand->mode != MODE_DRAFT || turtle->partition_ == NEWBORN,
               "%s changes turtle %" PRIu64 " in the read phase, where an agent may change only "
               "`self`; use weft_ask_atomic",
               function, turtle->id);
    hand_check_reach(hand, places_locate(hand, turtle, function).cell, 0, function);
}

HOT_INLINE struct hand *hand_to_change(const struct weft_turtle *turtle, const char *function)
{
    struct hand *hand = hand_for(function);
    if (UNLIKELY(turtle != hand->self || !turtle || hand->mode == MODE_LOOK ||
                 hand->stock->kind != WEFT_TURTLES_))
        check_other(hand, turtle, function);
    return hand;
}

HOT_INLINE void unsettle(struct hand *hand, const struct weft_turtle *turtle)
{
    uint64_t *herds = hand_is_alone(hand) ? &hand->space->unsettled_herds : &hand->unsettled_herds;
    *herds |= UINT64_C(1) << turtle->breed;
}

/* False beyond a wall. A point just below 0 may round to the length, which is 0 again. */
static bool wrap_far(const struct hand *hand, const struct axis *axis, double *at,
                     const char *function)
{
    HAND_CHECK(hand, isfinite(*at), "%s would take the turtle to %g", function, *at);
    if (!axis->wraps)
        return false;
    if (*at < -axis->length || *at >= 2 * axis->length)
        *at = fmod(*at, axis->length);
    *at += *at < 0 ? axis->length : 0;
    *at -= *at >= axis->length ? axis->length : 0;
    return true;
}

HOT_INLINE bool wrap(const struct hand *hand, const struct axis *axis, double *at,
                     const char *function)
{
    return LIKELY(axis_holds(axis, *at)) || wrap_far(hand, axis, at, function);
}

HOT_INLINE void put(struct weft_turtle *turtle, struct weft_vector to)
{
    turtle->x = to.x + 0.0; /* no -0 */
    turtle->y = to.y + 0.0;
    turtle->z = to.z + 0.0;
}

HOT_INLINE bool move(struct hand *hand, struct weft_turtle *turtle, struct weft_vector to,
                     const char *function)
{
    const struct grid *grid = &hand->space->grid;
    to.z = grid->is_flat ? 0 : to.z;
    if (!wrap(hand, &grid->x, &to.x, function) || !wrap(hand, &grid->y, &to.y, function) ||
        !wrap(hand, &grid->z, &to.z, function))
        return false;
    if (hand->mode == MODE_DRAFT || turtle->is_dead) {
        unsettle(hand, turtle);
        put(turtle, to);
        return true;
    }
    struct herd *herd = &hand->space->herds[turtle->breed];
    if (hand_is_alone(hand)) {
        hand->space->loose_herds |= UINT64_C(1) << turtle->breed;
        herd->moves++;
    } else {
        unsettle(hand, turtle);
    }
    hand_check_reach(hand, cell_at(to.x, to.y, to.z), 0, function);
    struct guest *guest = near_withdraw(hand, herd, turtle, function);
    put(turtle, to);
    near_lodge(hand, herd, turtle, guest);
    return true;
}

bool weft_move_to(struct weft_turtle *turtle, double x, double y, double z)
{
    return move(hand_to_change(turtle, __func__), turtle, (struct weft_vector){x, y, z}, __func__);
}

void weft_move_onto(struct weft_turtle *turtle, const void *agent)
{
    struct hand *hand = hand_to_change(turtle, __func__);
    move(hand, turtle, places_locate(hand, agent, __func__).position, __func__);
}

bool weft_forward(struct weft_turtle *turtle, double distance)
{
    struct hand *hand = hand_to_change(turtle, __func__);
    const bool is_flat = hand->space->grid.is_flat;
    HAND_CHECK(hand, isfinite(turtle->heading) && (is_flat || isfinite(turtle->pitch)),
               "weft_forward got a turtle whose heading or pitch is not a finite number");
    const struct bearing heading = bearing_of(turtle->heading);
    const struct bearing pitch = is_flat ? (struct bearing){0, 1} : bearing_of(turtle->pitch);
    const double level = distance * pitch.cosine;
    const struct weft_vector to = {turtle->x + level * heading.sine,
                                   turtle->y + level * heading.cosine,
                                   turtle->z + distance * pitch.sine};
    return move(hand, turtle, to, __func__);
}

void weft_turn(struct weft_turtle *turtle, double degrees)
{
    const struct hand *hand = hand_to_change(turtle, __func__);
    const double heading = turtle->heading + degrees;
    HAND_CHECK(hand, isfinite(heading), "weft_turn would make the heading %g", heading);
    turtle->heading = angle_folded(heading);
}

void weft_face(struct weft_turtle *turtle, const void *agent)
{
    hand_to_change(turtle, __func__);
    const struct weft_vector offset = weft_offset(turtle, agent);
    const double level = sqrt(offset.x * offset.x + offset.y * offset.y);
    if (level > 0)
        turtle->heading = angle_folded(atan2(offset.x, offset.y) * (180 / M_PI));
    if (level > 0 || offset.z != 0)
        turtle->pitch = atan2(offset.z, level) * (180 / M_PI);
}

void weft_die(struct weft_turtle *turtle)
{
    struct hand *hand = hand_to_change(turtle, __func__);
    struct herd *herd = &hand->space->herds[turtle->breed];
    if (turtle->is_dead)
        return;
    if (hand->mode != MODE_DRAFT)
        near_withdraw(hand, herd, turtle, __func__);
    turtle->is_dead = true;
    unsettle(hand, turtle);
    if (!hand_is_alone(hand))
        return;
    herd->stock.alive--;
    if (turtle->node_)
        network_kill_links_of(hand->space, turtle);
}

void turtles_spin(const struct grid *grid, struct weft_turtle *turtle, struct weft_random *random)
{
    turtle->heading = 360 * weft_uniform(random);
    turtle->pitch = grid->is_flat ? 0 : asin(2 * weft_uniform(random) - 1) * (180 / M_PI);
}

/* Units number their turtles in turn, so that none has to know how many the others make. */
static uint64_t new_id(struct hand *hand)
{
    if (hand_is_alone(hand))
        return hand->space->next_id++;
    return hand->space->next_id + hand->hatched++ * hand->units + hand->unit;
}

void *weft_hatch(int32_t breed, const void *parent)
{
    struct hand *hand = hand_for(__func__);
    hand_check_may_change(hand, __func__);
    struct herd *herd = turtles_herd(hand, breed, __func__);
    const struct site_of_agent site = places_locate(hand, parent, __func__);
    hand_check_reach(hand, site.cell, 0, __func__);
    const size_t size = herd->stock.stride;
    struct weft_turtle *child = hand_is_alone(hand) ? hand_borrow(hand, &hand->notes, size)
                                                    : hand_note(hand, NOTE_TURTLE, size);
    const struct weft_turtle *turtle = parent;
    const bool is_kin = !site.is_patch && turtle->id && turtle->breed == breed;
    if (is_kin)
        copy_words(child, turtle, size);
    else
        memset(child, 0, size);
    *child =
        (struct weft_turtle){.breed = (uint8_t)breed, .partition_ = NEWBORN, .id = new_id(hand)};
    put(child, site.position);
    if (site.is_patch) {
        turtles_spin(&hand->space->grid, child, hand->worker->handle.random);
    } else {
        child->heading = turtle->heading;
        child->pitch = turtle->pitch;
    }

    if (UNLIKELY(hand->space->inspection))
        inspect_birth(hand, &herd->stock, child);
    unsettle(hand, child);
    if (hand->mode != MODE_DRAFT)
        near_lodge(hand, herd, child, NULL);
    if (hand_is_alone(hand)) {
        const size_t index = stock_add_born(hand, &herd->stock, child);
        if (hand->space->network)
            network_enter(hand, child, index);
    }
    return child;
}
