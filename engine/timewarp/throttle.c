#include "engine/timewarp/throttle.h"

enum {
    PEERS = 7,            /* clocks read in turn at one look, however many workers there are */
    PERIOD_EVENTS = 2048, /* or fewer, if they are slow or many are undone */
    LARGEST_BATCH = 512,
    NARROWEST = 4, /* events in a window */
};

static const double PERIOD_SECONDS = 2e-3;
static const double BATCH_SECONDS = 30e-6;
static const double TALK_SECONDS =
    2.5e-6; /* with less work in a window, talk costs more than waste */
static const double BRIDGED_TALK_SECONDS = 15e-6;

/* Shares of the work. */
static const double WILDFIRE = 0.6;
static const double LEAST_WASTE = 0.02; /* that is put up with */
static const double MOST_WASTE = 0.25;
static const double MOST_CROWDED_WASTE =
    0.08; /* a worker that waits then frees a core for another */

void throttle_init(struct throttle *throttle)
{
    *throttle = (struct throttle){
        .window = INFINITY,
        .slowest = -INFINITY,
        .batch = 8,
        .began = clock_seconds(),
        .first_time = NAN,
    };
}

static void read_clock(struct throttle *throttle, const struct worker *worker, uint32_t peer)
{
    if (peer == worker->index)
        return;
    const double time =
        atomic_load_explicit(&worker->world->clocks[peer].time, memory_order_relaxed);
    if (time < throttle->slowest) {
        throttle->slowest = time;
        throttle->laggard = peer;
    }
}

static void read_clocks(struct throttle *throttle, const struct worker *worker)
{
    const uint32_t workers = worker->world->inbox_count;
    throttle->slowest = INFINITY;
    read_clock(throttle, worker, throttle->laggard);
    for (uint32_t i = 0; i < workers && i <= PEERS; i++) {
        throttle->next_peer = throttle->next_peer + 1 < workers ? throttle->next_peer + 1 : 0;
        read_clock(throttle, worker, throttle->next_peer);
    }
}

double throttle_horizon(struct throttle *throttle, const struct worker *worker, double next,
                        bool window)
{
    _Atomic double *own = &worker->world->clocks[worker->index].time;
    if (atomic_load_explicit(own, memory_order_relaxed) != next)
        atomic_store_explicit(own, next, memory_order_relaxed);
    read_clocks(throttle, worker);
    if (!window)
        return throttle->slowest;

    const double horizon = throttle->slowest + throttle->window;
    throttle->was_held_back |= next > horizon;
    /* Ending the batch early lets the others see the clock move before they have to wait. In a
     * crowd most of them are off the cores, and longer batches make less mail. */
    return worker->world->crowded ? horizon : fmin(horizon, next + throttle->window / 4);
}

void throttle_set_back(const struct world *world, uint32_t worker, double time)
{
    _Atomic double *clock = &world->clocks[worker].time;
    if (time < atomic_load_explicit(clock, memory_order_relaxed))
        atomic_store_explicit(clock, time, memory_order_relaxed);
}

/* When wrong events spread faster than their anti-messages follow, it takes short batches as well
 * as a narrow window to put out the fire. */
static void adjust_batch(struct throttle *throttle, bool wildfire, double event_seconds)
{
    const double factor = wildfire ? 0.25 : 2;
    const double longest = fmin(1 + BATCH_SECONDS / event_seconds, LARGEST_BATCH);
    throttle->batch = (uint32_t)fmax(1, fmin(factor * throttle->batch, longest));
}

/* Waste grows with the window and waiting shrinks with it. Their sum is least about where waste is
 * twice the waiting, since part of the waste is there with any window. `pace` is model time for
 * each second of work. */
static void adjust_window(struct throttle *throttle, const struct worker *worker, bool wildfire,
                          double waiting, double pace)
{
    const double reach =
        throttle->reach > 0 ? throttle->reach : fabs(pace) * throttle->busy_seconds;
    if (wildfire) {
        throttle->window = 0.25 * fmin(throttle->window, reach);
        return;
    }
    const double most = worker->world->crowded ? MOST_CROWDED_WASTE : MOST_WASTE;
    const double excess = throttle->waste - fmax(LEAST_WASTE, fmin(2 * waiting, most));
    if (excess > 0)
        throttle->window = fmin(throttle->window, 2 * reach);
    throttle->window *= fmax(0.8, fmin(1 - 2 * excess, 1.25));
    const double talk = worker->world->bridge ? BRIDGED_TALK_SECONDS : TALK_SECONDS;
    const double narrowest = fmax(talk, NARROWEST * worker->event_seconds);
    throttle->window = fmax(throttle->window, pace * narrowest);
}

static void adjust_thrift(struct throttle *throttle, struct worker *worker, double events)
{
    const double copying = worker->checkpoint_seconds - throttle->checkpoint_seconds;
    const double handled = events + (double)(worker->replayed - throttle->replayed);
    const double event_seconds = fmax((throttle->busy_seconds - copying) / handled, 1e-8);
    const double rate = (double)(worker->restores - throttle->restores) / events;
    worker->event_seconds += (event_seconds - worker->event_seconds) / 2;
    worker->restore_rate += (rate - worker->restore_rate) / 8;

    worker->thrift =
        2 * worker->byte_seconds / ((worker->restore_rate + 1e-5) * worker->event_seconds);
    throttle->checkpoint_seconds = worker->checkpoint_seconds;
    throttle->replayed = worker->replayed;
    throttle->restores = worker->restores;
}

void throttle_account(struct throttle *throttle, struct worker *worker, double seconds, double time)
{
    if (isnan(throttle->first_time))
        throttle->first_time = time;
    throttle->busy_seconds += seconds;
    const uint64_t processed = worker->processed - throttle->processed;
    const uint64_t own_waste = worker->undone + worker->replayed;
    if (processed < 16 ||
        (processed < PERIOD_EVENTS && worker->undone - throttle->undone < PERIOD_EVENTS / 8 &&
         throttle->busy_seconds < PERIOD_SECONDS))
        return;

    const uint64_t wasted =
        own_waste + atomic_load_explicit(&worker->charged, memory_order_relaxed);
    const double events = (double)processed;
    const double busy = fmax(throttle->busy_seconds, 1e-9);
    const double waste = (double)(int64_t)(wasted - throttle->wasted) / events;
    const bool wildfire = (double)(worker->undone - throttle->undone) > WILDFIRE * events;
    throttle->waste += (waste - throttle->waste) / 4;
    adjust_thrift(throttle, worker, events);
    const double now = clock_seconds();
    const double waiting = throttle->was_held_back ? (now - throttle->began) / busy - 1 : 0;
    adjust_window(throttle, worker, wildfire, waiting, (time - throttle->first_time) / busy);
    adjust_batch(throttle, wildfire, busy / events);

    throttle->processed = worker->processed;
    throttle->undone = worker->undone;
    throttle->wasted = wasted;
    throttle->busy_seconds = 0;
    throttle->began = now;
    throttle->reach *= wildfire ? 0 : 0.9;
    throttle->first_time = time;
    throttle->was_held_back = false;
}
