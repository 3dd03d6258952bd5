/* The frames of the maps, and the tables that say where their LPs lie. Which samples are frames and
 * which LPs they show depends only on the plan's lattice. For the leader, while no event is
 * speculative. */
#ifndef ENGINE_RESULTS_MAPS_H
#define ENGINE_RESULTS_MAPS_H

#include "engine/kernel/world.h"

struct maps;

/* It lasts as long as the world. Every worker must have its tally. */
struct maps *maps_new(struct world *world);

/* Call it at each sample of the measures. These two return false on failure. */
bool maps_sample(struct maps *maps);

/* Makes the latest sample a frame, if it is none yet. Nothing may have happened since. */
bool maps_close(struct maps *maps);

#endif
