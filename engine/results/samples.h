/* Measures and censuses. They are taken while no event is speculative, each worker looking at its
 * own LPs, so their code is never undone. For the leader. */
#ifndef ENGINE_RESULTS_SAMPLES_H
#define ENGINE_RESULTS_SAMPLES_H

#include "engine/kernel/world.h"

struct samples;

/* It lasts as long as the world. */
struct samples *samples_new(struct world *world);

/* When the next is due; at first, the start. */
double samples_due(const struct samples *samples);

/* Takes those that are due at `time`. These three return false on failure. */
bool samples_take(struct samples *samples, double time);

/* For a run that has drained: takes each census once more, at its next time if that is in the run,
 * so that its tables show the last events. */
bool samples_close_censuses(struct samples *samples);

/* Samples the measures at the end of the run, unless nothing has happened since they last were. */
bool samples_take_last(struct samples *samples);

/* As worker_enter, for a callback that only looks. Its random stream depends on the seed, the time,
 * the LP, the role and `salt`. For any worker. */
void samples_look(struct worker *worker, enum role role, uint32_t id, uint64_t salt);

/* Call it when that callback has returned. */
void samples_look_away(struct worker *worker);

#endif
