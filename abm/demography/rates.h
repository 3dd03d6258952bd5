/* What the readers of files need of weft_rates, beyond the public calls. Call these in `setup`. */
#ifndef ABM_DEMOGRAPHY_RATES_H
#define ABM_DEMOGRAPHY_RATES_H

#include <stdbool.h>

#include <weft/rates.h>

/* The females of one table and the males of another. NULL stands for a rate of 0. */
const struct weft_rates *rates_join(struct weft_setup *setup, const struct weft_rates *females,
                                    const struct weft_rates *males);

/* Whether the two give one sex the same rate wherever a cell of either starts. */
bool rates_same(const struct weft_rates *a, const struct weft_rates *b, enum weft_sex sex);

/* The cells of one sex, not copied. Both lists of borders have an infinite one after their last. */
struct weft_rate_grid rates_grid(const struct weft_rates *rates, enum weft_sex sex);

#endif
