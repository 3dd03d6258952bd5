/* The kernel of `--sync auto`: the optimistic one, on as many workers as pay. The others are
 * parked, and their LPs go to those that stay awake. With one left, the sequential kernel takes
 * over. The functions are those of a struct kernel. */
#ifndef ENGINE_TIMEWARP_SHIFTS_H
#define ENGINE_TIMEWARP_SHIFTS_H

#include "engine/kernel/world.h"

void *shifts_open(struct world *world);
void shifts_advance(void *kernel, double bound);
double shifts_latest(const void *kernel);

#endif
