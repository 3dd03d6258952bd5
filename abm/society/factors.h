/* How a family's situation multiplies rates, by a user's table or by built-in rules. */
#ifndef ABM_SOCIETY_FACTORS_H
#define ABM_SOCIETY_FACTORS_H

#include "abm/society/society.h"

struct factors *factors_read(struct weft_setup *setup);

/* Scales the factors of moves so that their mean over these families is 1. The rates of migration
 * and emigration then hold for the population as a whole. */
void factors_calibrate(struct weft_setup *setup, struct factors *factors, const struct roll *roll);

/* For one of the `size` persons of a family. */
double factors_apply(const struct factors *factors, enum weft_life_event event,
                     const struct weft_person *persons, uint32_t size,
                     const struct weft_person *person, double now);

/* For someone of whom nothing is known but the chance that they have a young child. */
double factors_expect(const struct factors *factors, enum weft_life_event event, enum weft_sex sex,
                      double young_child);

/* A bound on the product of the table's factor and the model's own. It is above 0. */
double factors_most(const struct society *society, enum weft_life_event event);

enum { SCHOOL_AGE = 6 };

#endif
