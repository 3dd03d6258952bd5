/* The part of a plan that --measure decides. */
#ifndef ENGINE_RUN_MEASURE_PLAN_H
#define ENGINE_RUN_MEASURE_PLAN_H

#include "engine/results/gauge.h"

/* Gives the plan its panel, the columns of measures.csv and the size of an LP's accounts. If a
 * histogram, a map or a picture is wanted, the plan's model becomes a copy that lists its tables.
 * On false the run has failed. */
bool measure_plan_make(struct weft_run *run, struct plan *plan);

#endif
