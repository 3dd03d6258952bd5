/* How many workers are worth keeping awake. Nothing predicts what speculation, or calling a crew,
 * will cost a model on a machine. So now and then the run tries another number for a few
 * milliseconds, and keeps the faster. What such trials lose is held to a small share of the run.
 *
 * It only advises, reads no clock, and can change no result. For one thread. */
#ifndef SCHEDULER_PARKING_H
#define SCHEDULER_PARKING_H

#include <stdbool.h>
#include <stdint.h>

struct effort {
    double seconds, work;  /* work is in any unit, such as events */
    double useful_seconds; /* of the mean worker: not waiting, and not on what was undone */
};

struct parking {
    uint32_t awake;    /* the advice */
    uint32_t favoured; /* the same, except in a trial */
    uint32_t most;
    double grain; /* for the caller to set: the least time that it can account for */
    /* Likewise: seconds for a unit of work on one worker, of what all workers share, but that comes
     * too seldom for a trial to meet its part. The efforts leave it out. */
    double shared_cost;

    /* The rest is private. */
    double switch_seconds;
    struct effort lasting, usual, recent; /* with the favoured number; each forgets faster */
    struct effort trial, warming;
    double settled_cost; /* of a unit of work, when the last trial ended */
    double elapsed, since_trial, trial_elapsed;
    double price; /* what the next trial is expected to lose */
    double share; /* of the time that trials may lose */
    uint32_t trials, choice;
};

/* `switch_seconds` is a first guess at the cost of changing the number. */
void parking_start(struct parking *parking, uint32_t awake, uint32_t most, double switch_seconds);

/* For how long the run may go on before it has to account. */
double parking_patience(const struct parking *parking, double seconds_left);

/* Takes what the run has done with `awake` workers in `elapsed` seconds since the last call, and
 * may change `awake`. The effort's seconds leave out the shared cost.
 * `seconds_left` is a guess at the rest of the run, or NaN. */
void parking_account(struct parking *parking, struct effort effort, double elapsed,
                     double seconds_left);

/* What the last change of number took. */
void parking_note_switch(struct parking *parking, double seconds);

/* For a sign that the model has changed: the next trial comes as soon as it may. */
void parking_prompt(struct parking *parking);

#endif
