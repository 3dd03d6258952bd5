#include "abm/steps/pace.h"

#include "scheduler/waiting.h"

enum {
    FEW_AGENTS = 30000,
    TRIAL_PERIODS = 2, /* the first warms the caches */
    SHORTEST_GAP = 8,
    LONGEST_GAP = 512,
};

static const double PERIOD_SECONDS = 1e-3;
static const double LONG_JOB_SECONDS = 100e-6; /* beside which calling the crew costs nothing */
static const double WORTHWHILE = 0.95;

static void begin_period(struct pace *pace, double now)
{
    pace->began = now;
    pace->agents = 0;
    pace->jobs = 0;
}

void pace_start(struct pace *pace, double agents)
{
    if (!pace->is_fixed)
        pace->is_solo = agents < FEW_AGENTS;
    pace->wait = pace->gap = SHORTEST_GAP;
    begin_period(pace, clock_seconds());
}

static void end_trial(struct pace *pace, double cost)
{
    if (cost < WORTHWHILE * pace->favoured_cost) {
        pace->gap = SHORTEST_GAP;
    } else {
        pace->is_solo = !pace->is_solo;
        pace->gap = pace->gap < LONGEST_GAP ? 4 * pace->gap : LONGEST_GAP;
    }
    pace->wait = pace->gap;
}

void pace_account(struct pace *pace, double agents, bool is_crowded)
{
    if (pace->is_fixed)
        return;
    pace->agents += agents + 1;
    const double now = clock_seconds();
    const double seconds = now - pace->began;
    if (seconds < PERIOD_SECONDS)
        return;
    const double cost = seconds / pace->agents;
    const double long_job = LONG_JOB_SECONDS * (is_crowded ? 20 : 1);
    const bool is_sure = !pace->is_solo && seconds > long_job * (double)pace->jobs;
    if (pace->trial) {
        if (--pace->trial == 0)
            end_trial(pace, cost);
    } else if (!is_sure && --pace->wait == 0) {
        pace->favoured_cost = cost;
        pace->is_solo = !pace->is_solo;
        pace->trial = TRIAL_PERIODS;
    }
    begin_period(pace, now);
}
