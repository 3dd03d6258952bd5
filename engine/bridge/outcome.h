/* The outcome of a whole run, from those of its ranks. */
#ifndef ENGINE_BRIDGE_OUTCOME_H
#define ENGINE_BRIDGE_OUTCOME_H

#include "engine/bridge/ranks.h"
#include "engine/kernel/simulate.h"

/* Every rank calls it. Counts are added up, and the error is the one that a single process would
 * have met first. A bystander has failed only because another rank has. */
void outcomes_merge(struct ranks *ranks, struct outcome *outcome, bool is_bystander);

#endif
