/* A stretch of the optimistic kernel across ranks: mail, clocks, and GVT.
 *
 * Each round of a rank's workers is its part of a round of all ranks. When they have reported, it
 * ships their mail, and tells every other rank their least key and how many parcels it has sent it
 * in this round. The round ends on a rank when it has all reports, and no parcel that they count is
 * still in flight. So all that was posted before a report is in an inbox before the next round
 * begins, which is what engine/kernel/gvt.h relies on.
 *
 * A halt is only a wish until it has gone out with a report. All ranks thus end a stretch with the
 * same round, for the same reason and at the same GVT.
 *
 * No thread is set aside for this. A worker does it between two batches, unless another is. */
#ifndef ENGINE_BRIDGE_ROUNDS_H
#define ENGINE_BRIDGE_ROUNDS_H

#include "engine/kernel/gvt.h"

/* For the leader, after a meeting and before the workers start. */
void rounds_begin(struct world *world, struct gvt *gvt, double bound);

/* For any worker. The first goes before it looks at GVT, and the second after it has reported. */
void rounds_receive(struct worker *worker);
void rounds_send(struct worker *worker);

/* For the last of the rank's workers to report. */
void rounds_report(struct world *world, const struct event *least);

/* In place of world_halt. */
void rounds_wish(struct world *world, enum halt why);

/* Whether the workers had better run no more events. */
bool rounds_are_halting(const struct world *world);

#endif
