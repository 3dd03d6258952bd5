/* Spreading a job over the threads.
 *
 * A job has numbered units, which must not depend on each other. Each thread starts on an equal run
 * of them, so that it meets the same memory in every step, and then takes from the ends of the
 * others' runs. So work is rebalanced within each job, however the agents bunch up. What units
 * leave is put in their order, and of several failures that of the first counts. So nothing that a
 * model can see depends on which thread had which unit. All of this is for the leader. */
#ifndef ABM_STEPS_CREW_H
#define ABM_STEPS_CREW_H

#include "abm/steps/hand.h"

struct job {
    void (*run)(struct hand *hand, const void *data, uint32_t unit);
    const void *data;
    uint32_t units;
    enum mode mode; /* of the model's callbacks; MODE_OBSERVER if it makes none */
};

/* Makes the hands, and gives the calling thread the first. */
void crew_open(struct space *space);

/* Starts the time that --event-timeout allows for many jobs together. */
void crew_begin_event(const struct space *space);

/* The hands that a job would now have, which are the first so many. The number changes only between
 * steps, and by then a hand holds nothing that the leader has yet to take. */
uint32_t crew_at_work(const struct space *space);
struct hand *crew_hand(const struct space *space, uint32_t index);

/* Returns the units' notes, but for their rows, which join the observer's. If a unit fails, so does
 * the observer's callback. */
struct note *crew_run(struct space *space, const struct job *job);

/* The same, for a job that is cut to suit the threads at work. --critical-path has to know into how
 * many equal units it would be at most. */
struct note *crew_run_cut(struct space *space, const struct job *job, uint32_t most_units);

#endif
