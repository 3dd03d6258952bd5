/* The conservative kernel, after Chandy, Misra and Bryant. A worker runs an event only when the
 * others have promised to send it nothing earlier, so no state is saved. For the leader. */
#ifndef ENGINE_CONSERVATIVE_CONSERVATIVE_H
#define ENGINE_CONSERVATIVE_CONSERVATIVE_H

#include "engine/kernel/world.h"

/* The `open` and `advance` of a struct kernel. */
void *conservative_open(struct world *world);
void conservative_advance(void *data, double bound);

#endif
