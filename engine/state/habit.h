/* Choosing, for each LP, between copying it and logging its stores. For whoever holds the LP.
 *
 * An LP logs for a term of events, which measures what logging costs it. If copying would have cost
 * much less, it copies for a longer term, and then tries logging again. */
#ifndef ENGINE_STATE_HABIT_H
#define ENGINE_STATE_HABIT_H

#include "engine/kernel/world.h"

/* Begins the LP's next term. */
void habit_renew(struct worker *worker, struct lp *lp);

/* Whether the LP's next event is to be logged. For a run on the instrumented copy of a model. */
HOT_INLINE bool habit_logs(struct worker *worker, struct lp *lp)
{
    if (UNLIKELY(lp->habit.events_left-- == 0))
        habit_renew(worker, lp);
    return !lp->habit.copies;
}

#endif
