/* The inline functions and loops of steps.h. Include that, not this. */
#ifndef WEFT_DETAIL_SET_CALLS_H
#define WEFT_DETAIL_SET_CALLS_H

#include <weft/steps.h>

WEFT_API uint64_t weft_count_(const struct weft_set *set);
WEFT_API void *weft_one_of_(const struct weft_set *set);

/* The members last until the matching weft_release_. The last two are shorter ways for the sets
 * that agents use most. */
WEFT_API const struct weft_members_ *weft_gather_(const struct weft_set *set, bool has_offsets);
WEFT_API const struct weft_members_ *weft_gather_box_(const void *centre, uint32_t steps,
                                                      bool has_offsets);
WEFT_API const struct weft_members_ *weft_gather_ball_(const void *centre, double radius,
                                                       int32_t breed);
WEFT_API void weft_release_(void);

WEFT_SET_ weft_set_of_(enum weft_set_kind_ kind, int32_t breed)
{
    const struct weft_set set = {(uint8_t)kind, 0, 0, 0, 0, 0, breed, 0, 0, 0, NULL, 0, {NULL}};
    return set;
}

WEFT_SET_ weft_narrow_(struct weft_set set, enum weft_set_area_ area, const void *centre,
                       double radius)
{
    set.area = (uint8_t)(set.area || set.draws ? WEFT_TWO_AREAS_ : area);
    set.centre = centre;
    set.radius = radius;
    return set;
}

WEFT_SET_ weft_turtles(int32_t breed)
{
    return weft_set_of_(WEFT_TURTLES_, breed);
}

WEFT_SET_ weft_patches(void)
{
    return weft_set_of_(WEFT_PATCHES_, 0);
}

WEFT_SET_ weft_links(int32_t breed)
{
    return weft_set_of_(WEFT_LINKS_, breed);
}

WEFT_SET_ weft_with(struct weft_set set, weft_test *test)
{
    if (set.test_count < WEFT_MOST_TESTS_)
        set.tests[set.test_count] = test;
    if (set.test_count <= WEFT_MOST_TESTS_)
        set.test_count++;
    return set;
}

WEFT_SET_ weft_n_of(struct weft_set set, uint32_t count)
{
    set.draws = set.draws ? 2 : 1;
    set.tests_before_draw = set.test_count;
    set.drawn = count;
    return set;
}

WEFT_SET_ weft_here(struct weft_set set, const void *centre)
{
    return weft_narrow_(set, WEFT_HERE_, centre, 0);
}

WEFT_SET_ weft_neighbours(struct weft_set set, const void *centre, uint32_t steps)
{
    set.steps = steps;
    return weft_narrow_(set, WEFT_BOX_, centre, steps);
}

WEFT_SET_ weft_neighbours4(struct weft_set set, const void *centre, uint32_t steps)
{
    return weft_narrow_(set, WEFT_DIAMOND_, centre, steps);
}

WEFT_SET_ weft_in_radius(struct weft_set set, const void *centre, double radius)
{
    return weft_narrow_(set, WEFT_BALL_, centre, radius);
}

WEFT_SET_ weft_my_links(struct weft_set links, const void *turtle, enum weft_way way)
{
    return weft_linked(links, turtle, links.breed, way);
}

WEFT_SET_ weft_linked(struct weft_set turtles, const void *turtle, int32_t link_breed,
                      enum weft_way way)
{
    turtles.link_breed = link_breed;
    turtles.way = (uint8_t)way;
    return weft_narrow_(turtles, WEFT_LINKED_, turtle, 0);
}

WEFT_SET_FUNCTION_ uint64_t weft_count(struct weft_set set)
{
    return weft_count_(&set);
}

WEFT_SET_FUNCTION_ void *weft_one_of(struct weft_set set)
{
    return weft_one_of_(&set);
}

struct weft_round_ {
    struct weft_members_ members;
    size_t next;
    bool are_mortal, in_body;
};

WEFT_SET_FUNCTION_ struct weft_round_ weft_begin_round_(struct weft_set set, bool has_offsets)
{
    const bool is_plain = !set.test_count && !set.draws;
    const struct weft_members_ *members = NULL;
    if (is_plain && set.kind == WEFT_PATCHES_ && set.area == WEFT_BOX_) {
        members = weft_gather_box_(set.centre, set.steps, has_offsets);
    } else if (is_plain && set.kind == WEFT_TURTLES_ && set.area == WEFT_BALL_) {
        members = weft_gather_ball_(set.centre, set.radius, set.breed);
    } else {
        const struct weft_set copy = set;
        members = weft_gather_(&copy, has_offsets);
    }
    const struct weft_round_ round = {*members, 0, set.kind != WEFT_PATCHES_, false};
    return round;
}

WEFT_SET_FUNCTION_ void weft_end_round_(const struct weft_round_ *round)
{
    (void)round;
    weft_release_();
}

WEFT_SET_FUNCTION_ void *weft_member_at_(const struct weft_round_ *round)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): one table of places serves every centre */
    return (void *)(round->members.base + round->members.places[round->next]);
}

/* A turtle and a link both begin with `is_dead`. */
WEFT_SET_FUNCTION_ bool weft_find_member_(struct weft_round_ *round)
{
    if (round->in_body)
        return false;
    while (round->are_mortal && round->next < round->members.count &&
           *(const bool *)weft_member_at_(round))
        round->next++;
    return round->in_body = round->next < round->members.count;
}

WEFT_SET_FUNCTION_ struct weft_vector weft_offset_at_(const struct weft_round_ *round, bool is_kept)
{
    struct weft_vector offset = {0, 0, 0};
    if (is_kept) {
        offset.x = round->members.dx[round->next];
        offset.y = round->members.dy[round->next];
        offset.z = round->members.dz[round->next];
    }
    return offset;
}

/* The two inner loops run once, and only declare. A `break` leaves `in_body` set, which ends the
 * rest. NOLINTBEGIN(bugprone-macro-parentheses): a declaration cannot have any. */
#define WEFT_FOR_AS_(n, set, declaration, has_offsets, offset)                            \
    for (struct weft_round_ weft_round##n                                                 \
         __attribute__((cleanup(weft_end_round_))) = weft_begin_round_(set, has_offsets); \
         weft_find_member_(&weft_round##n); weft_round##n.next++)                         \
        for (struct weft_vector WEFT_OFFSET_##has_offsets(offset, n)                      \
                 __attribute__((unused)) = weft_offset_at_(&weft_round##n, has_offsets),  \
                 *weft_once##n = &WEFT_OFFSET_##has_offsets(offset, n);                   \
             weft_once##n; weft_once##n = NULL)                                           \
            for (__attribute__((unused))                                                  \
                 declaration = WEFT_CONVERT_(weft_member_at_(&weft_round##n));            \
                 weft_round##n.in_body; weft_round##n.in_body = false)
/* NOLINTEND(bugprone-macro-parentheses) */
#define WEFT_OFFSET_0(offset, n) offset##n
#define WEFT_OFFSET_1(offset, n) offset
#define WEFT_FOR_NUMBERED_(n, ...) WEFT_FOR_AS_(n, __VA_ARGS__)
#define WEFT_FOR_(...) WEFT_FOR_NUMBERED_(__COUNTER__, __VA_ARGS__)

#endif
