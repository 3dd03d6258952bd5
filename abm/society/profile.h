/* How people of each age would be placed, had they always lived under the rates of the start. A
 * population that is drawn from it begins without a jump. */
#ifndef ABM_SOCIETY_PROFILE_H
#define ABM_SOCIETY_PROFILE_H

#include "abm/society/society.h"

enum { PROFILE_YEARS = 111 /* the last is open */, PROFILE_MONTHS = 12 * PROFILE_YEARS };

/* Shares of those of one sex and month of age. */
struct stage {
    double marital[STATUSES], economic[OCCUPATIONS];
    double at_home; /* single, and never yet away from their parents */
    double alive;   /* of all who were born */
};

struct profile {
    struct stage stages[SEXES][PROFILE_MONTHS];
};

/* In `setup`. It needs the schedules and the factors. */
const struct profile *profile_new(struct weft_setup *setup, const struct society *society);

static inline const struct stage *profile_at(const struct profile *profile, enum weft_sex sex,
                                             double age)
{
    return &profile->stages[sex][age < PROFILE_YEARS ? (size_t)(age * 12) : PROFILE_MONTHS - 1];
}

/* An index below `count`, in proportion to weights whose sum is `total`. */
static inline uint8_t profile_pick(struct weft_random *random, const double *weights, uint8_t count,
                                   double total)
{
    double left = weft_uniform(random) * total;
    for (uint8_t i = 0; i < count; i++) {
        left -= weights[i];
        if (left < 0)
            return i;
    }
    return 0;
}

#endif
