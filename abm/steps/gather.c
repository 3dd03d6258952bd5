#include "abm/steps/gather.h"

#include "abm/steps/links.h"
#include "abm/steps/near.h"
#include "abm/steps/scan.h"
#include "abm/steps/shelf.h"
#include "abm/steps/stock.h"
#include "abm/steps/turtles.h"

static const char *const AREA_NAMES[] = {
    [WEFT_HERE_] = "weft_here",
    [WEFT_BOX_] = "weft_neighbours",
    [WEFT_DIAMOND_] = "weft_neighbours4",
    [WEFT_BALL_] = "weft_in_radius",
};

HOT_INLINE struct site_of_agent open_area(const struct hand *hand, enum weft_set_area_ area,
                                          const void *agent, double radius)
{
    const struct site_of_agent centre = places_locate(hand, agent, AREA_NAMES[area]);
    if (area == WEFT_BALL_)
        HAND_CHECK(hand, radius >= 0, "weft_in_radius got a radius of %g; give 0 or more", radius);
    if (hand->is_confined)
        hand_check_reach(hand, centre.cell, places_steps(radius), AREA_NAMES[area]);
    return centre;
}

static void gather_area(struct hand *hand, const struct weft_set *set, const struct roll *roll,
                        struct shelf *shelf)
{
    const struct site_of_agent centre = open_area(hand, set->area, set->centre, set->radius);
    if (set->kind == WEFT_PATCHES_)
        places_gather(hand, shelf, set->area, &centre, set->radius);
    for (uint32_t i = 0; set->kind == WEFT_TURTLES_ && i < roll->count; i++)
        near_gather(hand, shelf, (const struct herd *)roll->stocks[i], set->area, set->centre,
                    &centre, set->radius);
}

static size_t count_marks(const struct stock *stock)
{
    size_t count = 0;
    for (size_t i = 0; i < stock->count; i++)
        count += stock->chosen[i];
    return count;
}

static void gather_all(struct hand *hand, const struct roll *roll, struct shelf *shelf)
{
    hand_check_unconfined(hand, "the members of a set without an area");
    size_t count = 0;
    for (uint32_t k = 0; k < roll->count; k++) {
        const struct stock *stock = roll->stocks[k];
        shelf_reserve(hand, shelf, count + (roll->has_marks ? count_marks(stock) : stock->alive),
                      false);
        for (size_t i = 0; i < stock->count + stock->born_count; i++) {
            const void *agent = stock_member(stock, i);
            shelf->places[count] = (uintptr_t)agent;
            count += roll->has_marks ? stock->chosen[i] : !stock_has_lost(stock, agent);
        }
    }
    shelf->members.count = count;
}

HOT_INLINE void swap(struct shelf *shelf, size_t a, size_t b, bool has_offsets)
{
    const uintptr_t place = shelf->places[a];
    shelf->places[a] = shelf->places[b];
    shelf->places[b] = place;
    double *const arrays[] = {shelf->dx, shelf->dy, shelf->dz};
    for (size_t i = 0; has_offsets && i < 3; i++) {
        const double offset = arrays[i][a];
        arrays[i][a] = arrays[i][b];
        arrays[i][b] = offset;
    }
}

static void apply_tests(struct hand *hand, const struct weft_set *set, uint32_t first, uint32_t end,
                        struct shelf *shelf)
{
    const struct glance glance = hand_begin_glance(hand, set);
    for (uint32_t test = first; test < end; test++) {
        size_t kept = 0;
        for (size_t i = 0; i < shelf->members.count; i++) {
            hand->subject = shelf_agent(shelf, i);
            if (set->tests[test](&hand->worker->handle, hand->subject))
                swap(shelf, kept++, i, set_is_spatial(set));
        }
        shelf->members.count = kept;
    }
    hand_end_glance(hand, glance);
}

static void draw(struct hand *hand, const struct weft_set *set, struct shelf *shelf)
{
    const size_t count = shelf->members.count;
    shelf->members.count = set->drawn < count ? set->drawn : count;
    for (size_t i = 0; i < shelf->members.count; i++)
        swap(shelf, i, i + draw_below(hand->worker->handle.random, count - i), set_is_spatial(set));
}

struct shelf *gather(struct hand *hand, const struct weft_set *set, const struct roll *roll)
{
    struct shelf *shelf = shelf_push(hand);
    const uint32_t early_tests = set->draws ? set->tests_before_draw : set->test_count;
    const bool scans = early_tests && scan_can_serve(hand, set);
    if (scans) {
        struct roll marked = *roll;
        scan_mark(hand, set, early_tests, &marked);
        gather_all(hand, &marked, shelf);
    } else if (set->area == WEFT_EVERYWHERE_) {
        gather_all(hand, roll, shelf);
    } else if (set->area == WEFT_LINKED_) {
        links_gather(hand, set, shelf);
    } else {
        gather_area(hand, set, roll, shelf);
    }
    if (early_tests && !scans)
        apply_tests(hand, set, 0, early_tests, shelf);
    if (set->draws) {
        draw(hand, set, shelf);
        apply_tests(hand, set, early_tests, set->test_count, shelf);
    }
    return shelf;
}

void gather_marks(struct hand *hand, const struct weft_set *set, struct roll *roll)
{
    roll_open(hand, set, roll);
    if (set->area == WEFT_EVERYWHERE_ && !set->draws) {
        if (set->test_count)
            scan_mark(hand, set, set->test_count, roll);
        return;
    }
    const struct shelf *shelf = gather(hand, set, roll);
    roll->has_marks = true;
    for (uint32_t i = 0; i < roll->count; i++) {
        stock_need_chosen(hand, roll->stocks[i]);
        if (roll->stocks[i]->count)
            memset(roll->stocks[i]->chosen, 0, roll->stocks[i]->count);
    }
    for (size_t i = 0; i < shelf->members.count; i++) {
        const void *agent = shelf_agent(shelf, i);
        struct stock *stock = stock_of(hand->space, set->kind, agent);
        stock->chosen[stock_offset(stock, agent) / stock->stride] = true;
    }
    shelf_pop(hand);
}

const struct weft_members_ *weft_gather_(const struct weft_set *set, bool has_offsets)
{
    struct hand *hand = hand_for("WEFT_FOR");
    struct roll roll;
    roll_open(hand, set, &roll);
    HAND_CHECK(hand, !has_offsets || set_is_spatial(set),
               "WEFT_FOR_NEAR needs a set with a centre, such as one from weft_in_radius");
    return &gather(hand, set, &roll)->members;
}

__attribute__((noinline)) static const struct weft_members_ *
gather_any_box(const void *centre, uint32_t steps, bool has_offsets)
{
    struct hand *hand = hand_for("WEFT_FOR");
    places_check_patches(hand, "weft_patches");
    const struct site_of_agent site = open_area(hand, WEFT_BOX_, centre, steps);
    struct shelf *shelf = shelf_push(hand);
    if (steps - 1 >= CACHED_STEPS || !places_are_regular(&hand->space->grid, site.cell, steps)) {
        if (has_offsets)
            places_gather(hand, shelf, WEFT_BOX_, &site, steps);
        else
            places_list_box(hand, shelf, site.cell, steps);
        return &shelf->members;
    }
    struct weft_members_ *stencil = &hand->stencils[steps - 1].members;
    if (!stencil->count)
        places_cut_stencil(hand, site.cell, steps);
    stencil->base = (uintptr_t)space_patch(hand->space, site.cell);
    return stencil;
}

/* The usual case, in which a turtle looks around itself, is a leaf with nothing to save. */
const struct weft_members_ *weft_gather_box_(const void *centre, uint32_t steps, bool has_offsets)
{
    struct hand *hand = this_hand;
    if (UNLIKELY(!hand || !centre || centre != hand->self || hand->mode == MODE_HOOK ||
                 hand->stock->kind != WEFT_TURTLES_ || steps - 1 >= CACHED_STEPS ||
                 hand->depth >= MAX_NESTING))
        return gather_any_box(centre, steps, has_offsets);
    const struct weft_turtle *turtle = centre;
    const struct cell cell = cell_at(turtle->x, turtle->y, turtle->z);
    struct weft_members_ *stencil = &hand->stencils[steps - 1].members;
    if (UNLIKELY(!stencil->count || !places_are_regular(&hand->space->grid, cell, steps) ||
                 (hand->is_confined && (steps > hand->reach || !hand_is_at(hand, cell)))))
        return gather_any_box(centre, steps, has_offsets);
    hand->depth++;
    stencil->base = (uintptr_t)space_patch(hand->space, cell);
    return stencil;
}

const struct weft_members_ *weft_gather_ball_(const void *centre, double radius, int32_t breed)
{
    struct hand *hand = hand_for("WEFT_FOR");
    const struct space *space = hand->space;
    const struct site_of_agent site = open_area(hand, WEFT_BALL_, centre, radius);
    struct shelf *shelf = shelf_push(hand);
    if (breed != WEFT_ALL)
        near_gather(hand, shelf, turtles_herd(hand, breed, "weft_turtles"), WEFT_BALL_, centre,
                    &site, radius);
    for (uint32_t i = 0; breed == WEFT_ALL && i < space->herd_count; i++)
        near_gather(hand, shelf, &space->herds[i], WEFT_BALL_, centre, &site, radius);
    return &shelf->members;
}

void weft_release_(void)
{
    shelf_pop(this_hand);
}
