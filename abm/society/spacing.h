/* Birth spacing that leaves fertility as it was given. */
#ifndef ABM_SOCIETY_SPACING_H
#define ABM_SOCIETY_SPACING_H

#include "abm/society/society.h"

/* In `setup`. It takes `births` as rates for all women, and raises them to the hazards of those who
 * are past the spacing. The hazards are right once they are multiplied by `factor`, which holds for
 * every birth. It fills in `fertility` and `birth_hazards` too, which are without that factor. */
void spacing_correct(struct weft_setup *setup, struct schedules *schedules, double factor);

#endif
