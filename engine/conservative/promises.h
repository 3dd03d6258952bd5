/* The null messages. Each worker publishes a time before which it will post no event, and may run
 * what is earlier than all such promises. For any worker.
 *
 * Promises only rise, so an old one is still true. They are the leaves of a tree of minima, which
 * makes publishing and reading logarithmic in the number of workers. */
#ifndef ENGINE_CONSERVATIVE_PROMISES_H
#define ENGINE_CONSERVATIVE_PROMISES_H

#include "engine/kernel/world.h"

struct promise {
    /* Raising it releases the mail posted before. It is sequentially consistent, so that of two
     * siblings that rise at once, one sees the other. */
    OWN_LINE _Atomic double time;
};

struct promises {
    struct promise *nodes; /* level by level, from the leaves */
    uint32_t leaves, count;
    uint32_t top; /* where the last level begins */
};

/* These two are for the leader, between stretches. */
void promises_open(struct promises *promises, struct world *world);
void promises_reset(const struct promises *promises, double time);

/* Post the mail first. True if the least of all may have risen. */
bool promises_publish(const struct promises *promises, uint32_t worker, double time);

/* Collect the mail afterwards: it then holds all that is earlier. */
double promises_least(const struct promises *promises);

#endif
