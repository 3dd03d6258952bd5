/* Lays a run's work out on several imagined machines at once, and keeps a forecast up to date. It
 * reads no clock.
 *
 * An event starts when its sender has ended, and the last event to use its LP or any of its hosts.
 * On a simulated machine it also waits for its worker, which has a block of the LPs and takes their
 * events in order, and news from another worker comes FORECAST_LATENCY late. Work comes in phases,
 * and all workers meet between two. */
#ifndef ENGINE_FORECAST_TIMELINE_H
#define ENGINE_FORECAST_TIMELINE_H

#include "engine/forecast/marks.h"

/* An event that has run. */
struct deed {
    uint32_t lp, sender;
    uint64_t serial;
    uint64_t first_sent, sent; /* the serial of its first send, and how many it made */
    uint32_t hosts;            /* how many it visited */
    bool is_alone;
    double seconds;
};

struct timeline;

/* NULL if there is no room. The last `other_lps` are dealt out apart, as in struct layer. */
struct timeline *timeline_new(struct arena *arena, uint32_t lps, uint32_t other_lps,
                              struct forecast *forecast);

/* Events come in their order. False if there is no room. */
bool timeline_add_event(struct timeline *timeline, const struct deed *deed, const uint32_t *hosts);

/* A part of a job, which depends on no other and goes to the worker that is free first. */
void timeline_add_unit(struct timeline *timeline, double seconds, double count);

/* Ends the phase. */
void timeline_meet(struct timeline *timeline);

/* These two are whole phases: work that can be cut into so many equal parts, and work for one. */
void timeline_add_even(struct timeline *timeline, double seconds, uint32_t parts);
void timeline_add_serial(struct timeline *timeline, double seconds, double count);

#endif
