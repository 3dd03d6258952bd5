/* What the LPs have done lately: a load for each, and visits and messages for a bounded number of
 * pairs. All of it fades from one review to the next. */
#ifndef SCHEDULER_BALANCE_COUNTERS_H
#define SCHEDULER_BALANCE_COUNTERS_H

#include "scheduler/balance/evidence.h"

struct lp_load {
    float seconds;
    float variance; /* that sampling gives `seconds` */
};

struct outdated {
    bool loads, traffic;
};

struct counters {
    uint32_t lps;
    struct lp_load *loads;
    bool *observed; /* ever */
    struct contact *contacts;
    size_t count, capacity;
    double depth; /* as in `struct findings`, accumulated */
};

/* False if memory is out; `counters_close` is safe either way. */
bool counters_open(struct counters *counters, uint32_t lps);
void counters_close(struct counters *counters);

/* The most contacts that are held when no review brings more than `room`. */
size_t counters_most(uint32_t lps, size_t room);
/* What the counters own, and the scratch that they take. */
size_t counters_memory(uint32_t lps, size_t room);
size_t counters_scratch(uint32_t lps, uint32_t workers, size_t room);

/* Fades the past, the less the thinner the evidence is and at once where it is outdated, and makes
 * room for both parts of the evidence. False if memory is out. */
bool counters_advance(struct counters *counters, const struct evidence *evidence,
                      struct outdated outdated);
void counters_add_efforts(struct counters *counters, const struct findings *findings);
void counters_add_contacts(struct counters *counters, const struct findings *findings);

/* Whether the bound leaves room to accumulate this depth from findings like these. */
bool counters_can_reach(const struct counters *counters, const struct findings *fresh,
                        double depth);

/* Leaves one contact for each pair, and drops those that have faded or are beyond the bound. It
 * has to be called in every review that finds the counters full. */
void counters_tidy(struct counters *counters, const struct evidence *evidence,
                   struct scratch scratch);
bool counters_full(const struct counters *counters);

/* The best guess at each LP's load in the period just ended. */
void counters_estimate(const struct counters *counters, const struct evidence *evidence,
                       const uint16_t *owners, uint32_t workers, float *loads,
                       struct scratch scratch);

#endif
