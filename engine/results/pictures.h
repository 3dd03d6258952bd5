/* The frames of a stepped model's pictures. Each is a file, and a row with a hash of its pixels,
 * so the digest does not depend on how they are compressed. For the leader, between steps. */
#ifndef ENGINE_RESULTS_PICTURES_H
#define ENGINE_RESULTS_PICTURES_H

#include "engine/kernel/world.h"

struct pictures;

/* It lasts as long as the world. The leader must have its tally. */
struct pictures *pictures_new(struct world *world);

/* Call it at each sample of the measures. These two return false on failure. */
bool pictures_sample(struct pictures *pictures);

/* Makes the latest sample a frame, if it is none yet. Nothing may have happened since. */
bool pictures_close(struct pictures *pictures);

#endif
