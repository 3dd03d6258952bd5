/* Keeping a pinned worker's thread and memory together. Without --pin these do nothing. */
#ifndef ENGINE_KERNEL_HOME_H
#define ENGINE_KERNEL_HOME_H

#include "engine/kernel/world.h"

/* For the worker's arena, whose memory it puts on the worker's NUMA node. */
struct extent_watcher home_watcher(struct worker *worker);

/* Moves the whole pages of an LP's state and heap to its worker's node. */
void home_fetch_lp(const struct world *world, uint32_t id);

/* Records each worker's place and load, and any warning, in the outcome. */
void home_report(const struct world *world);

#endif
