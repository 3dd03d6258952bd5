/* What --critical-path finds: how much of a run could go on side by side. See docs/scaling.md. */
#ifndef ENGINE_FORECAST_FORECAST_H
#define ENGINE_FORECAST_FORECAST_H

#include <stdbool.h>
#include <stdint.h>

enum { FORECAST_SIZES = 6, FORECAST_WORKERS = 1 << FORECAST_SIZES };

/* From the end of an event to the start of one on another worker that depends on it. */
#define FORECAST_LATENCY 2e-6

static inline uint32_t forecast_workers(uint32_t size)
{
    return 2U << size;
}

/* All the work, its longest chain of dependencies, and the most that one LP has. */
struct extent {
    double work, path, busiest;
};

struct forecast {
    bool is_made;
    struct extent count;   /* events, or a stepped model's turns */
    struct extent seconds; /* with all that lies between events */
    double serial_seconds; /* of that, what only one thread can do */
    uint32_t busiest_lp;   /* by seconds */
    uint64_t trapped;      /* events that used a plain pointer, and so could not be timed */

    /* Seconds on 2, 4, 8 and more workers: the least possible, and as simulated. */
    double least[FORECAST_SIZES], simulated[FORECAST_SIZES];
};

/* A run that did nothing gains nothing. */
static inline double forecast_gain(double work, double length)
{
    return length > 0 ? work / length : 1;
}

static inline double forecast_share(double part, double work)
{
    return work > 0 ? part / work : 0;
}

#endif
