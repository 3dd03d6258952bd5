/* Birth spacing that leaves fertility as it was given. */
#ifndef ABM_SOCIETY_SPACING_H
#define ABM_SOCIETY_SPACING_H

#include "abm/society/society.h"

/* In `setup`. It takes `births` as rates for all women, and raises them to the hazards of those who
 * are past the spacing. It fills in `fertility` too. */
void spacing_correct(struct weft_setup *setup, struct schedules *schedules);

#endif
