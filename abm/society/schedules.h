/* The rates that befall a person: from users' files or built in, and joined in one diagram. These
 * belong in `setup`. */
#ifndef ABM_SOCIETY_SCHEDULES_H
#define ABM_SOCIETY_SCHEDULES_H

#include "abm/society/society.h"

void schedules_read(struct weft_setup *setup, struct schedules *schedules,
                    const struct factors *factors);

const struct weft_diagram *schedules_join(struct weft_setup *setup, const struct society *society);

#endif
