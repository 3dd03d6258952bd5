#include "engine/forecast/timeline.h"

#include <math.h>
#include <string.h>

struct track {
    struct mark last; /* of the events that ran on the LP or visited it */
    double count, seconds;
};

struct timeline {
    struct arena *arena;
    struct forecast *forecast;
    uint32_t lps, other_lps;
    struct track *tracks;
    struct marks marks;

    double began[LANES], ended[LANES]; /* the phase, so far */
    double seconds;                    /* of work in it */
    uint64_t tasks;                    /* its events or units */
    double free_at[FORECAST_SIZES][FORECAST_WORKERS];
};

struct timeline *timeline_new(struct arena *arena, uint32_t lps, uint32_t other_lps,
                              struct forecast *forecast)
{
    struct timeline *timeline = arena_try_zeroed(arena, sizeof *timeline);
    struct track *tracks = arena_try_zeroed(arena, lps * sizeof *tracks);
    if (!timeline || !tracks)
        return NULL;
    *timeline = (struct timeline){
        .arena = arena, .forecast = forecast, .lps = lps, .other_lps = other_lps, .tracks = tracks};
    return timeline;
}

static double later(double a, double b)
{
    return a > b ? a : b;
}

static uint32_t place_of(const struct timeline *timeline, uint32_t lp)
{
    const uint32_t first = timeline->lps - timeline->other_lps;
    return (uint32_t)(lp < first ? (uint64_t)lp * FORECAST_WORKERS / first
                                 : (uint64_t)(lp - first) * FORECAST_WORKERS / timeline->other_lps);
}

static uint32_t worker_of(uint32_t place, uint32_t size)
{
    return place >> (FORECAST_SIZES - 1 - size);
}

/* What ended before the phase began is known to all. */
static void await(const struct timeline *timeline, struct mark *start, const struct mark *end)
{
    for (uint32_t lane = 0; lane < LANES; lane++) {
        const bool is_remote = lane < FORECAST_SIZES && end->at[lane] > timeline->began[lane] &&
                               worker_of(start->place, lane) != worker_of(end->place, lane);
        start->at[lane] =
            later(start->at[lane], end->at[lane] + (is_remote ? FORECAST_LATENCY : 0));
    }
}

static void count_task(struct timeline *timeline, double seconds, double count)
{
    timeline->tasks++;
    timeline->seconds += seconds;
    timeline->forecast->seconds.work += seconds;
    timeline->forecast->count.work += count;
}

static void charge_lp(struct timeline *timeline, uint32_t lp, double seconds)
{
    struct forecast *forecast = timeline->forecast;
    struct track *track = &timeline->tracks[lp];
    track->count++;
    track->seconds += seconds;
    forecast->count.busiest = later(forecast->count.busiest, track->count);
    if (track->seconds > forecast->seconds.busiest) {
        forecast->seconds.busiest = track->seconds;
        forecast->busiest_lp = lp;
    }
}

static struct mark earliest_start(struct timeline *timeline, const struct deed *deed,
                                  const uint32_t *hosts)
{
    struct mark start = {.place = place_of(timeline, deed->lp)};
    struct mark sender;
    memcpy(start.at, timeline->began, sizeof start.at);
    if (marks_take(&timeline->marks, deed->sender, deed->serial, &sender))
        await(timeline, &start, &sender);
    await(timeline, &start, &timeline->tracks[deed->lp].last);
    for (uint32_t i = 0; i < deed->hosts; i++)
        await(timeline, &start, &timeline->tracks[hosts[i]].last);
    return start;
}

/* Turns the mark of an event's earliest start into that of its end. */
static void carry_out(struct timeline *timeline, struct mark *mark, double seconds)
{
    for (uint32_t size = 0; size < FORECAST_SIZES; size++) {
        double *free_at = &timeline->free_at[size][worker_of(mark->place, size)];
        mark->at[size] = *free_at = later(mark->at[size], *free_at) + seconds;
    }
    mark->at[LANE_COUNT]++;
    mark->at[LANE_SECONDS] += seconds;
    for (uint32_t lane = 0; lane < LANES; lane++)
        timeline->ended[lane] = later(timeline->ended[lane], mark->at[lane]);
}

bool timeline_add_event(struct timeline *timeline, const struct deed *deed, const uint32_t *hosts)
{
    if (deed->is_alone)
        timeline_meet(timeline);
    struct mark mark = earliest_start(timeline, deed, hosts);
    carry_out(timeline, &mark, deed->seconds);
    count_task(timeline, deed->seconds, 1);
    charge_lp(timeline, deed->lp, deed->seconds);
    if (deed->is_alone)
        timeline_meet(timeline);

    timeline->tracks[deed->lp].last = mark;
    for (uint32_t i = 0; i < deed->hosts; i++)
        timeline->tracks[hosts[i]].last = mark;
    for (uint64_t i = 0; i < deed->sent; i++)
        if (!marks_put(&timeline->marks, timeline->arena, deed->lp, deed->first_sent + i, &mark))
            return false;
    return true;
}

static void extend(struct timeline *timeline, uint32_t lane, double length)
{
    timeline->ended[lane] = later(timeline->ended[lane], timeline->began[lane] + length);
}

void timeline_add_unit(struct timeline *timeline, double seconds, double count)
{
    for (uint32_t size = 0; size < FORECAST_SIZES; size++) {
        double *first = timeline->free_at[size];
        for (uint32_t worker = 1; worker < forecast_workers(size); worker++)
            if (timeline->free_at[size][worker] < *first)
                first = &timeline->free_at[size][worker];
        *first = later(*first, timeline->began[size]) + seconds;
        timeline->ended[size] = later(timeline->ended[size], *first);
    }
    extend(timeline, LANE_COUNT, count);
    extend(timeline, LANE_SECONDS, seconds);
    count_task(timeline, seconds, count);
}

/* Workers are called down a binary tree, and answer up it. One task needs no call. */
void timeline_meet(struct timeline *timeline)
{
    struct forecast *forecast = timeline->forecast;
    const double path = timeline->ended[LANE_SECONDS] - timeline->began[LANE_SECONDS];
    for (uint32_t size = 0; size < FORECAST_SIZES; size++) {
        if (timeline->tasks > 1)
            timeline->ended[size] += 2 * (size + 1) * FORECAST_LATENCY;
        forecast->least[size] += later(path, timeline->seconds / forecast_workers(size));
        forecast->simulated[size] = timeline->ended[size];
    }
    forecast->count.path = timeline->ended[LANE_COUNT];
    forecast->seconds.path = timeline->ended[LANE_SECONDS];
    memcpy(timeline->began, timeline->ended, sizeof timeline->began);
    timeline->seconds = 0;
    timeline->tasks = 0;
}

static void add_phase(struct timeline *timeline, double seconds, double count, uint32_t parts)
{
    for (uint32_t size = 0; size < FORECAST_SIZES; size++)
        extend(timeline, size, seconds / fmin(parts, forecast_workers(size)));
    extend(timeline, LANE_COUNT, count);
    extend(timeline, LANE_SECONDS, seconds / parts);
    count_task(timeline, seconds, count);
    timeline->tasks = parts;
    timeline_meet(timeline);
}

void timeline_add_even(struct timeline *timeline, double seconds, uint32_t parts)
{
    add_phase(timeline, seconds, 0, parts);
}

void timeline_add_serial(struct timeline *timeline, double seconds, double count)
{
    timeline->forecast->serial_seconds += seconds;
    add_phase(timeline, seconds, count, 1);
}
