/* Illustrative rates, for the files that a user does not give. They were chosen to look plausible,
 * and are fitted to nothing. These belong in `setup`. */
#ifndef ABM_SOCIETY_INVENTED_H
#define ABM_SOCIETY_INVENTED_H

#include "abm/society/society.h"

void invented_marital(struct weft_setup *setup, struct schedules *schedules);
void invented_economic(struct weft_setup *setup, struct schedules *schedules);
void invented_preference(double *weights);
const struct weft_rates *invented_leaving_home(struct weft_setup *setup);
const struct weft_pyramid *invented_immigrants(struct weft_setup *setup);

#endif
