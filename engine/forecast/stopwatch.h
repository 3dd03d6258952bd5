/* Times one thread's work in laps, less the cost of reading the clock and less the time for which
 * the thread was off its core. For that thread alone. */
#ifndef ENGINE_FORECAST_STOPWATCH_H
#define ENGINE_FORECAST_STOPWATCH_H

struct stopwatch {
    double last;   /* by the clock */
    double cost;   /* of an empty lap */
    double absent; /* the clock less the thread's processor time, when last compared */
};

void stopwatch_start(struct stopwatch *watch);

/* Seconds since the last lap, and never negative. */
double stopwatch_lap(struct stopwatch *watch);

#endif
