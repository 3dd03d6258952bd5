/* Whether the crew is worth calling. Short steps are faster on one thread, so the leader now and
 * then times the other way. No result depends on it. */
#ifndef ABM_STEPS_PACE_H
#define ABM_STEPS_PACE_H

#include <stdbool.h>
#include <stdint.h>

struct pace {
    bool is_solo;
    bool is_fixed;
    uint32_t trial;       /* periods left in the trial of the way that is not favoured */
    uint32_t wait, gap;   /* periods until the next trial, and between two */
    double favoured_cost; /* seconds for each agent */

    /* The current period. */
    double began, agents;
    uint64_t jobs;
};

/* Before the first step, for a space with so many turtles and patches. */
void pace_start(struct pace *pace, double agents);

/* After each step. */
void pace_account(struct pace *pace, double agents, bool is_crowded);

#endif
