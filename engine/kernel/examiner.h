/* What the kernel tells `weft verify`, which also wraps the plan's `init` and `handle`. In a plan
 * with an examiner, a replayed event writes its rows too, and the wrapper has to drop them. */
#ifndef ENGINE_KERNEL_EXAMINER_H
#define ENGINE_KERNEL_EXAMINER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct worker;
struct world;

enum { THIS_CALLBACK = UINT32_MAX };

struct examiner {
    bool audits; /* every store */

    /* Around a measure, a census or `finish`, on the worker's thread. */
    void (*begin_look)(struct worker *worker);
    void (*end_look)(struct worker *worker);

    /* From weft_share, or from weft_access with THIS_CALLBACK for the guest. It may be NULL. */
    void (*reach)(const void *bytes, size_t size, uint32_t guest);

    /* However the run has ended, once its threads are gone. */
    void (*conclude)(struct world *world);
};

#endif
