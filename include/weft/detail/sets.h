/* What a set of agents is made of. Include steps.h, not this. */
#ifndef WEFT_DETAIL_SETS_H
#define WEFT_DETAIL_SETS_H

#include <stdbool.h>

#include <weft/lp.h>

enum weft_set_kind_ { WEFT_TURTLES_, WEFT_PATCHES_, WEFT_LINKS_ };

enum weft_set_area_ {
    WEFT_EVERYWHERE_,
    WEFT_HERE_,
    WEFT_BOX_,
    WEFT_DIAMOND_,
    WEFT_BALL_,
    WEFT_LINKED_,
    WEFT_TWO_AREAS_ /* a mistake, which is reported when the set is used */
};

enum { WEFT_MOST_TESTS_ = 3 };

/* A plain value, which only the functions of steps.h read. */
struct weft_set {
    uint8_t kind, area, way;
    uint8_t test_count;
    uint8_t draws, tests_before_draw; /* weft_n_of was applied so often, after so many tests */
    int32_t breed, link_breed;
    uint32_t drawn, steps;
    const void *centre;
    double radius;
    bool (*tests[WEFT_MOST_TESTS_])(struct weft_lp *world, const void *agent);
};

/* The members of a set: `base` plus each of the `places`. */
struct weft_members_ {
    uintptr_t base;
    const uintptr_t *places;
    const double *dx, *dy, *dz;
    size_t count;
};

#define WEFT_SET_FUNCTION_ static inline __attribute__((always_inline))
#define WEFT_SET_ WEFT_SET_FUNCTION_ struct weft_set

#endif
