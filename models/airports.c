/* Planes fly between airports that have one runway each. Times are whole numbers, so many events
 * are simultaneous, and priorities settle them. */
#include <math.h>

#include <weft/weft.h>

#include "checksum.h"

enum { RUNWAY_TIME = 10, GATE_TIME = 5 };

struct params {
    uint32_t airports, planes, shortest, longest, fibonacci;
    bool log;
};

struct plane {
    uint64_t id;
    double arrived; /* over its latest airport */
};

struct circling {
    struct plane plane;
    struct circling *next;
};

struct airport {
    struct circling *first, *last; /* those that wait for the runway */
    uint32_t in_the_air;           /* those, and the one that is landing */
    uint32_t on_the_ground;
    uint64_t arrivals, departures, checksum;
};

/* An event's type is its priority too, so a plane clears the runway before another asks for it. */
enum event_type { ARRIVAL, DEPARTURE, LANDED };

enum { AIRPORTS_TABLE, LOG_TABLE };

enum {
    IN_THE_AIR,
    ON_THE_GROUND,
    EN_ROUTE,
    CIRCLING_FOR,
    LANDINGS,
    MEAN_WAIT,
    LONGEST_WAIT,
    WAITS,
    RUNWAY_USE,
    COSTLY,
    MEASURES
};

static void schedule(struct weft_lp *lp, uint32_t to, int64_t delay, enum event_type type,
                     const struct plane *plane)
{
    weft_send_at(lp, to, lp->now + (double)delay, (int32_t)type, type, plane, sizeof *plane);
}

static void note(struct weft_lp *lp, const struct plane *plane, const char *movement)
{
    if (((const struct params *)lp->params)->log)
        WEFT_ROW(lp, LOG_TABLE, lp->now, lp->id, plane->id, movement);
}

static void begin_landing(struct weft_lp *lp, const struct plane *plane)
{
    WEFT_OBSERVE(lp, MEAN_WAIT, lp->now - plane->arrived);
    WEFT_OBSERVE(lp, LONGEST_WAIT, lp->now - plane->arrived);
    WEFT_OBSERVE(lp, WAITS, lp->now - plane->arrived);
    note(lp, plane, "landing");
    schedule(lp, lp->id, RUNWAY_TIME, LANDED, plane);
}

static void arrive(struct weft_lp *lp, struct airport *airport, const struct plane *plane)
{
    const struct plane arrival = {plane->id, lp->now};
    note(lp, plane, "arrival");
    airport->arrivals++;
    if (airport->in_the_air++ == 0) {
        WEFT_OBSERVE(lp, RUNWAY_USE, 1);
        begin_landing(lp, &arrival);
        return;
    }
    struct circling *circling = weft_malloc(lp, sizeof *circling);
    circling->plane = arrival;
    *(airport->first ? &airport->last->next : &airport->first) = circling;
    airport->last = circling;
}

static void land(struct weft_lp *lp, struct airport *airport, const struct plane *plane)
{
    note(lp, plane, "landed");
    WEFT_OBSERVE(lp, LANDINGS, 1);
    airport->in_the_air--;
    airport->on_the_ground++;
    schedule(lp, lp->id, GATE_TIME, DEPARTURE, plane);

    struct circling *cleared = airport->first;
    if (cleared) {
        airport->first = cleared->next;
        begin_landing(lp, &cleared->plane);
        weft_free(lp, cleared);
    } else {
        WEFT_OBSERVE(lp, RUNWAY_USE, 0);
    }
}

static void depart(struct weft_lp *lp, struct airport *airport, const struct plane *plane)
{
    const struct params *params = lp->params;
    note(lp, plane, "departure");
    airport->on_the_ground--;
    airport->departures++;
    const uint32_t to = (lp->id + 1 + weft_index(lp->random, lp->lps - 1)) % lp->lps;
    schedule(lp, to, weft_integer(lp->random, params->shortest, params->longest), ARRIVAL, plane);
}

/* Slow on purpose. */
static uint64_t fibonacci(uint32_t n)
{
    return n < 2 ? 1 : fibonacci(n - 1) + fibonacci(n - 2);
}

static void handle(struct weft_lp *lp, const struct weft_event *event)
{
    struct airport *airport = lp->state;
    const struct plane *plane = event->data;
    airport->checksum =
        fold(fold(airport->checksum, (uint64_t)lp->now), plane->id << 2 | event->type);
    WEFT_OBSERVE(lp, COSTLY, fibonacci(((const struct params *)lp->params)->fibonacci));
    if (event->type == ARRIVAL)
        arrive(lp, airport, plane);
    else if (event->type == LANDED)
        land(lp, airport, plane);
    else
        depart(lp, airport, plane);
}

static void setup(struct weft_setup *setup)
{
    const struct params *params = setup->params;
    if (params->longest < params->shortest)
        weft_setup_reject(setup, "longest=%u is less than shortest=%u; raise it", params->longest,
                          params->shortest);
    setup->lps = params->airports;
    setup->lookahead = params->shortest;
    setup->duration = 100000;
}

static void init(struct weft_lp *lp)
{
    const struct params *params = lp->params;
    struct airport *airport = lp->state;
    WEFT_OBSERVE(lp, RUNWAY_USE, 0);
    for (struct plane plane = {lp->id, 0}; plane.id < params->planes; plane.id += lp->lps) {
        airport->on_the_ground++;
        schedule(lp, lp->id, weft_integer(lp->random, 0, GATE_TIME), DEPARTURE, &plane);
    }
}

static void finish(struct weft_lp *lp)
{
    const struct airport *airport = lp->state;
    uint64_t checksum = airport->checksum;
    for (const struct circling *each = airport->first; each; each = each->next)
        checksum = fold(fold(checksum, (uint64_t)each->plane.arrived), each->plane.id);
    WEFT_ROW(lp, AIRPORTS_TABLE, lp->id, airport->in_the_air, airport->on_the_ground,
             airport->arrivals, airport->departures, checksum >> 11);
}

static double in_the_air(struct weft_lp *lp)
{
    return ((const struct airport *)lp->state)->in_the_air;
}

static double on_the_ground(struct weft_lp *lp)
{
    return ((const struct airport *)lp->state)->on_the_ground;
}

static double en_route(struct weft_lp *lp)
{
    const struct airport *airport = lp->state;
    return (double)airport->departures - (double)airport->arrivals;
}

static double circling_for(struct weft_lp *lp)
{
    const struct airport *airport = lp->state;
    for (const struct circling *each = airport->first; each; each = each->next)
        WEFT_OBSERVE(lp, CIRCLING_FOR, lp->now - each->plane.arrived);
    return NAN;
}

static const struct weft_measure measures[MEASURES + 1] = {
    [IN_THE_AIR] = {"in_the_air", in_the_air, WEFT_SUM, "planes that circle or land", false},
    [ON_THE_GROUND] = {"on_the_ground", on_the_ground, WEFT_SUM, "planes at a gate", false},
    [EN_ROUTE] = {"en_route", en_route, WEFT_SUM, "planes between airports", false},
    [CIRCLING_FOR] = {"circling_for", circling_for, WEFT_MEAN,
                      "how long the planes that circle have waited so far", false},
    [LANDINGS] = {"landings", NULL, WEFT_COUNT, "landings completed", false},
    [MEAN_WAIT] = {"mean_wait", NULL, WEFT_MEAN, "wait for the runway", false},
    [LONGEST_WAIT] = {"longest_wait", NULL, WEFT_MAXIMUM, "wait for the runway", false},
    [WAITS] = {"waits", NULL, WEFT_HISTOGRAM(0, 50, 10), "waits for the runway", false},
    [RUNWAY_USE] = {"runway_use", NULL, WEFT_TIME_MEAN, "share of time that a runway is in use",
                    false},
    [COSTLY] = {"costly", NULL, WEFT_SUM, "a Fibonacci number, worked out anew in every event",
                true},
};

WEFT_MODEL(airports_model) = {
    .name = "airports",
    .help = "planes that queue for runways, with one costly measure\n"
            "A landing takes 10 and a stay at the gate 5. Without --until, a run ends at 100,000.",
    .params =
        (const struct weft_param[]){
            WEFT_INTEGER(struct params, airports, 3, 2, WEFT_MAX_LPS, "number of airports"),
            WEFT_INTEGER(struct params, planes, 6, 1, 1e9, "number of planes, over all airports"),
            WEFT_INTEGER(struct params, shortest, 5, 1, 1e9, "least time of a flight"),
            WEFT_INTEGER(struct params, longest, 25, 1, 1e9, "greatest time of a flight"),
            WEFT_INTEGER(struct params, fibonacci, 23, 0, 60,
                         "which Fibonacci number the measure costly works out"),
            WEFT_FLAG(struct params, log, false, "write every movement to log.csv"),
            {0},
        },
    .params_size = sizeof(struct params),
    .tables =
        (const struct weft_table[]){
            {"airports", "airport,in_the_air,on_the_ground,arrivals,departures,checksum",
             "each airport at the end, and a checksum of its events and its queue"},
            {"log", "time,airport,plane,movement", "every movement, if log is true"},
            {0},
        },
    .measures = measures,
    .state_size = sizeof(struct airport),
    .setup = setup,
    .init = init,
    .handle = handle,
    .finish = finish,
};
