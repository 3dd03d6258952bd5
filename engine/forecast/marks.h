/* When the sender of each pending event ended, on all the machines that a timeline follows. */
#ifndef ENGINE_FORECAST_MARKS_H
#define ENGINE_FORECAST_MARKS_H

#include "engine/forecast/forecast.h"
#include "mm/arena.h"

/* The simulated machines come first. The other two have a worker for each LP, and no latency. */
enum { LANE_COUNT = FORECAST_SIZES, LANE_SECONDS, LANES };

struct mark {
    double at[LANES];
    uint32_t place; /* the event's worker on the largest simulated machine */
};

/* A hash table. All zeros is empty. */
struct marks {
    struct marked *slots;
    size_t count, capacity;
};

/* False if there is no room. */
bool marks_put(struct marks *marks, struct arena *arena, uint32_t sender, uint64_t serial,
               const struct mark *mark);

/* Removes it. False if there is none, as for an event that `init` sent. */
bool marks_take(struct marks *marks, uint32_t sender, uint64_t serial, struct mark *mark);

#endif
