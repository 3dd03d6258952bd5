/* The caller's thread, while the workers run: it reports progress and evicts stuck callbacks. */
#ifndef ENGINE_KERNEL_MONITOR_H
#define ENGINE_KERNEL_MONITOR_H

#include "engine/kernel/world.h"

/* Time is counted in ticks, so that a suspended process does not seem stuck. */
enum { TICKS_A_SECOND = 100, FIRST_PATIENCE = TICKS_A_SECOND / 20 };

/* Returns when the leader has. */
void monitor(struct world *world);

#endif
