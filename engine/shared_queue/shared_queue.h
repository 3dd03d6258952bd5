/* The shared-queue kernel, after RAMSES. All workers take events from one queue, which holds only
 * what committed events have sent, so there are no anti-messages. For the leader. */
#ifndef ENGINE_SHARED_QUEUE_SHARED_QUEUE_H
#define ENGINE_SHARED_QUEUE_SHARED_QUEUE_H

#include "engine/kernel/world.h"

/* The `open` and `advance` of a struct kernel. */
void *shared_queue_open(struct world *world);
void shared_queue_advance(void *data, double bound);

#endif
