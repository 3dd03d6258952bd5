/* One run on several ranks. Each has a world with its own LPs, and all go through the course of the
 * run together, from one *meeting* to the next. When a meeting ends, nothing is in flight.
 *
 * All meetings are alike. So a rank that fails just leaves the course: its next meeting, whichever
 * the others take it for, is the last, and they leave too. Later ones return false at once.
 *
 * For the leader, between jobs, unless they say otherwise. A world on its own has no bridge, and
 * meets nobody. */
#ifndef ENGINE_BRIDGE_BRIDGE_H
#define ENGINE_BRIDGE_BRIDGE_H

#include "engine/kernel/world.h"

/* These three are for the thread that simulates. The first is NULL if the plan has no ranks, and
 * the others take that. */
struct bridge *bridge_open(const struct plan *plan, struct outcome *outcome);

/* Only rank 0's writer gets rows. It may be NULL. */
void bridge_take_writer(struct bridge *bridge, struct writer *writer);

/* Before the writer is closed. It leaves the outcome of the whole run on every rank. */
void bridge_close(struct bridge *bridge);

/* These three are false if the run has failed, on any rank. */
bool bridge_meet(struct world *world);

/* Leaves the greatest of all ranks' values in each. */
bool bridge_agree(struct world *world, double *value);

/* Every meeting brings world.standing up to date, but only this one finds the next event. No event
 * may be speculative. */
bool bridge_confer(struct world *world);

/* The ranks' parts of a sample. Each but rank 0 fills the space for some parts, and rank 0 is
 * handed them in the meeting that follows. */
void *bridge_part(struct world *world, uint32_t index, size_t size);
typedef void part_taker(void *context, uint32_t index, void *bytes);
bool bridge_gather(struct world *world, part_taker *take, void *context);

/* As rows_write_final, for the rows of all ranks. */
bool bridge_write_rows(struct world *world);

/* News for a listener, which hears it in the next meeting, in order. The first returns the space
 * for news for the rank of an LP. The second is also for an event that runs alone. */
void *bridge_news_for(struct world *world, uint32_t id, const struct listener *listener,
                      size_t size);
void bridge_tell_all(struct world *world, const struct listener *listener, const void *news,
                     size_t size);

/* For the monitor, at each tick: it finds out if another rank has failed. */
void bridge_listen(struct world *world);

#endif
