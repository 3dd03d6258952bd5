#include "engine/forecast/stopwatch.h"

#include <math.h>
#include <time.h>

#include "scheduler/waiting.h"

enum { TRIALS = 16, TRIAL_LAPS = 64 };

/* Processor time takes a system call to read, and no switch of threads is shorter than this. */
static const double SUSPECT_SECONDS = 5e-6;

static double processor_seconds(void)
{
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return (double)used.tv_sec + (double)used.tv_nsec * 1e-9;
}

/* Since it was last asked. Being asked is part of no lap. */
static double time_absent(struct stopwatch *watch)
{
    const double before = watch->absent;
    const double used = processor_seconds();
    const double missed = watch->last - used - before;
    watch->absent = watch->last - used;
    const double now = clock_seconds();
    if (now - watch->last > SUSPECT_SECONDS) /* a system call is a likely place for a switch */
        watch->absent = now - processor_seconds();
    watch->last = clock_seconds();
    return missed > 0 ? missed : 0;
}

double stopwatch_lap(struct stopwatch *watch)
{
    const double now = clock_seconds();
    double seconds = now - watch->last - watch->cost;
    watch->last = now;
    if (seconds > SUSPECT_SECONDS)
        seconds -= time_absent(watch);
    return seconds > 0 ? seconds : 0;
}

void stopwatch_start(struct stopwatch *watch)
{
    double least = INFINITY;
    *watch = (struct stopwatch){0};
    for (int trial = 0; trial < TRIALS; trial++) {
        const double began = watch->last = clock_seconds();
        for (int lap = 0; lap < TRIAL_LAPS; lap++)
            stopwatch_lap(watch);
        least = fmin(least, (watch->last - began) / TRIAL_LAPS);
    }
    watch->cost = least;
    time_absent(watch);
}
