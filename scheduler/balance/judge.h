/* Predicts how a binding would do, from observations that it was not fitted to. A period takes the
 * busiest worker's load plus a worker's share of the cost of remote traffic. */
#ifndef SCHEDULER_BALANCE_JUDGE_H
#define SCHEDULER_BALANCE_JUDGE_H

#include "scheduler/balance/problem.h"

struct judge {
    const struct problem *problem; /* whose links need not be there yet */
    const struct findings *held_out;
    float message_cost;
    double mean_load, mean_distance;
    double deviations; /* by which chance alone may put one of the workers ahead */
    double floor;      /* below which no binding can bring the busiest load */
};

/* In seconds of the period reviewed. */
struct forecast {
    const uint32_t *labels;
    double busiest;  /* less what chance explains */
    double modelled; /* the same by the estimated loads alone, with nothing taken off */
    double remote;
};

size_t judge_memory(size_t workers);
double judge_deviations(uint32_t workers);
struct judge judge_open(const struct problem *problem, const struct evidence *evidence,
                        float message_cost);

struct forecast judge_forecast(const struct judge *judge, const uint32_t *labels,
                               struct scratch scratch);

/* Whether the load is noticeably less even than it might be. */
bool judge_uneven(const struct judge *judge, const struct forecast *forecast);

/* Whether `next` is noticeably better than `now`, in traffic or in load, and not worse on the
 * whole. `gain` is the time that it can be trusted to save. */
bool judge_prefers(const struct judge *judge, const struct forecast *now,
                   const struct forecast *next, double *gain);

#endif
