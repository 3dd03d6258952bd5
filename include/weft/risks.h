/* State diagrams, and the competing risks of leaving each state.
 *
 * The hazard of a risk is a rate by sex, age and year, times a factor that may depend on anything
 * and may change at any time. Times are exact all the same, by thinning: chances come at a rate
 * that is never below the sum of the hazards, and some of them come to nothing.
 *
 *     when the state is entered, and after each chance:
 *         next = weft_diagram_next(diagram, state, random, sex, born, lp->now);
 *     at that time:
 *         struct weft_chance chance = weft_diagram_draw(diagram, state, random, sex, born, next);
 *         if (my_factor(chance.to) > chance.threshold)
 *             state = chance.to;
 *
 * A diagram is read-only and lasts as long as the run, and any callback may use it.
 * docs/demography.md has a whole model. */
#ifndef WEFT_RISKS_H
#define WEFT_RISKS_H

#include <weft/rates.h>

struct weft_risk {
    uint32_t from;                  /* a state */
    uint32_t to;                    /* a state, or any other name for what happens */
    const struct weft_rates *rates; /* NULL for none */
    double most;                    /* keep every factor at or below it; 1 unless set */
};

struct weft_diagram;

/* In `setup`, once the run's start is set. The risks are copied. */
WEFT_API const struct weft_diagram *weft_diagram_new(struct weft_setup *setup, uint32_t states,
                                                     const struct weft_risk *risks, size_t count);

/* The time of the next chance: `now` or later, and infinite for never. */
WEFT_API double weft_diagram_next(const struct weft_diagram *diagram, uint32_t state,
                                  struct weft_random *random, enum weft_sex sex, double born,
                                  double now);

struct weft_chance {
    uint32_t to;
    double threshold; /* it happens if the factor is above this, which may be infinite */
};

WEFT_API struct weft_chance weft_diagram_draw(const struct weft_diagram *diagram, uint32_t state,
                                              struct weft_random *random, enum weft_sex sex,
                                              double born, double now);

#endif
