/* Calling `init` for the LPs. For the leader. */
#ifndef ENGINE_KERNEL_START_H
#define ENGINE_KERNEL_START_H

#include "engine/kernel/world.h"

/* False if the run cannot go on. A probe starts a few LPs, notes their size, and never goes on. */
bool start_lps(struct world *world);

#endif
