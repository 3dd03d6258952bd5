/* The audit's rule for the stores of a stepped model: what may be written depends on the phase. */
#ifndef ENGINE_VERIFY_PHASES_H
#define ENGINE_VERIFY_PHASES_H

#include "engine/verify/finding.h"

/* False for memory that is the same to models of every kind, such as the parameters. Otherwise the
 * finding's fault is FAULT_NONE if the store is allowed. */
bool phases_judge(const struct worker *worker, const void *address, size_t size,
                  struct finding *finding);

#endif
