/* One sample of the measures: a row of measures.csv, and the rows of each histogram. For the
 * leader, while no event is speculative. */
#ifndef ENGINE_RESULTS_MEASURES_H
#define ENGINE_RESULTS_MEASURES_H

#include "engine/kernel/world.h"
#include "engine/results/gauge.h"

struct measures;

/* It lasts as long as the world. Every worker must have its tally. */
struct measures *measures_new(struct world *world);

/* Samples those that are wanted, at the world's time. False on failure. */
bool measures_take(struct measures *measures);

/* Adds a value to the gauge's hash, if the panel keeps those. `place` is its bin or its LP. For any
 * worker. */
void measures_hash(const struct world *world, const struct gauge *gauge, uint32_t place,
                   double value);

#endif
