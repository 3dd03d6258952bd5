#include "engine/timewarp/review.h"

#include <sys/resource.h>

#include "engine/bridge/deal.h"
#include "engine/kernel/awake.h"
#include "engine/timewarp/runner.h"

enum {
    OBSERVATIONS_AN_LP = 64,
    FEWEST_OBSERVATIONS = 8 << 10, /* these two are for one worker */
    MOST_OBSERVATIONS = 256 << 10,
    THRIFT = 8, /* how much less is observed where only `auto` asks, and nothing is shared */
};

static const double SUSPECT_SECONDS = 30e-6;
static const double LP_SECONDS = 30e-9; /* a guess at the cost of the first review, for each LP */
static const double SHORTEST_PERIOD = 0.02;
static const double LONGEST_PERIOD = 1;
static const double OBSERVATION_SECONDS = 100e-9; /* for one event */
static const double BYTE_SECONDS = 2e-9;          /* to move the queues */

/* The shares of the run that observing and reviewing may each take. */
static double affordable(const struct world *world)
{
    return world->plan.balance == BALANCE_AUTO && !world->sharing ? 0.005 : 0.02;
}

/* Whether the thread has lost its core since this was last asked. */
static bool was_switched_out(struct observer *observer)
{
    struct rusage usage = {0};
    getrusage(RUSAGE_THREAD, &usage);
    const int64_t before = observer->switches;
    observer->switches = usage.ru_nvcsw + usage.ru_nivcsw;
    return observer->switches != before;
}

void observer_next_batch(struct observer *observer)
{
    if (observer->countdown-- == 0)
        observer->countdown = observer->stride - 1;
    observer->is_on = observer->countdown == 0 && observer->count < observer->capacity;
    if (observer->is_on)
        was_switched_out(observer);
}

void observer_add(struct observer *observer, uint32_t lp, struct record *record, double seconds)
{
    if (observer->count == observer->capacity)
        return;
    if (seconds > SUSPECT_SECONDS + 4 * observer->usual_seconds && was_switched_out(observer))
        seconds = observer->usual_seconds;
    observer->usual_seconds += (seconds - observer->usual_seconds) / 32;
    observer->events++;
    observer->observations[observer->count++] =
        (struct observation){OBSERVED_EVENT, lp, (float)seconds};
    for (const struct event *note = record_notes(record);
         (const void *)note < record_end(record) && observer->count < observer->capacity;
         note = event_after(note)) {
        if (event_kind(note) != EVENT_DATA && note->target != lp)
            observer->observations[observer->count++] = (struct observation){
                event_kind(note) == EVENT_ANTI ? OBSERVED_MESSAGE : OBSERVED_VISIT, note->target,
                0};
    }
}

static size_t observations_wanted(const struct world *world)
{
    const size_t wanted = (size_t)world->own_count * OBSERVATIONS_AN_LP / world->worker_count;
    const size_t most = wanted < MOST_OBSERVATIONS ? wanted : MOST_OBSERVATIONS;
    if (world->plan.balance == BALANCE_AUTO && !world->sharing)
        return most / THRIFT + FEWEST_OBSERVATIONS / THRIFT;
    return most + FEWEST_OBSERVATIONS;
}

void reviews_open(struct timewarp *timewarp)
{
    struct world *world = timewarp->world;
    struct reviews *reviews = &timewarp->reviews;
    const uint32_t workers = world->worker_count;
    const size_t capacity = observations_wanted(world);
    const size_t bytes = capacity * sizeof(struct observation);
    reviews->earliest = reviews->due = INFINITY;
    if (world->plan.balance == BALANCE_NONE || workers == 1 || world->own_count == 0 ||
        !arena_fits(&world->arena, 4 * bytes * workers))
        return;

    reviews->balancer = world->balancer =
        balancer_new(world->plan.balance, world->own_count, workers);
    if (!reviews->balancer)
        return;
    reviews->workers = workers;
    reviews->samples = arena_alloc(&world->arena, workers * sizeof(struct sample));
    for (uint32_t i = 0; i < workers; i++)
        timewarp->runners[i].observer = (struct observer){
            .stride = world->sharing ? 1 : 8,
            .observations = arena_alloc(&world->workers[i].arena, bytes),
            .capacity = capacity,
        };
    const double first = fmax(SHORTEST_PERIOD, world->own_count * LP_SECONDS / affordable(world));
    reviews->period = world->plan.balance_period > 0 ? world->plan.balance_period : first;
    reviews->last = clock_seconds();
    reviews->earliest = reviews->due = reviews->last + reviews->period;
}

void reviews_change_shift(struct timewarp *timewarp, bool was_alone)
{
    struct world *world = timewarp->world;
    struct reviews *reviews = &timewarp->reviews;
    const double now = clock_seconds();
    const double pause = was_alone ? now - reviews->alone_since : 0;
    reviews->alone_since = now;
    reviews->last += pause;
    reviews->earliest += pause;
    reviews->due += pause;
    if (!reviews->balancer || world->worker_count == 1 || world->worker_count == reviews->workers)
        return;
    balancer_free(reviews->balancer);
    reviews->workers = world->worker_count;
    reviews->balancer = world->balancer =
        balancer_new(world->plan.balance, world->own_count, reviews->workers);
    if (!reviews->balancer)
        reviews->earliest = reviews->due = INFINITY;
    for (uint32_t i = 0; i < world->worker_count; i++)
        timewarp->runners[i].observer.count = timewarp->runners[i].observer.events = 0;
}

/* A pattern is expected to last about as long again as the run has, unless the run ends first. */
static double horizon(const struct world *world, double period, double now)
{
    const double elapsed = now - atomic_load_explicit(&world->began, memory_order_relaxed);
    const double time = atomic_load_explicit(&world->shown_time, memory_order_relaxed);
    return fmin(fmax(elapsed, 10 * period), world_seconds_left(world, time, now));
}

/* Each LP is as likely to stay as to go to a random worker. */
static const uint16_t *shake_up(struct timewarp *timewarp)
{
    struct world *world = timewarp->world;
    struct reviews *reviews = &timewarp->reviews;
    struct weft_random *shaker = &timewarp->runners[0].shaker;
    if (!reviews->shaken)
        reviews->shaken = arena_alloc(&world->arena, world->own_count * sizeof *reviews->shaken);
    for (uint32_t at = 0; at < world->own_count; at++) {
        const uint32_t worker = weft_index(shaker, 2 * world->worker_count);
        reviews->shaken[at] = worker < world->worker_count ? (uint16_t)worker
                                                           : world->owners[world_own_lp(world, at)];
    }
    return reviews->shaken;
}

/* The balancer knows only this rank's LPs, by their places among those. Returns how many of the
 * observations are left. */
static size_t renumber(const struct world *world, const struct observer *observer)
{
    size_t kept = 0;
    for (size_t i = 0; i < observer->count; i++) {
        const struct observation seen = observer->observations[i];
        if (world_holds(world, seen.lp))
            observer->observations[kept++] =
                (struct observation){seen.what, deal_place_of(world, seen.lp), seen.seconds};
    }
    return kept;
}

static const uint16_t *own_owners(struct world *world, struct reviews *reviews)
{
    if (!world->bridge)
        return world->owners;
    if (!reviews->owners)
        reviews->owners = arena_alloc(&world->arena, world->own_count * sizeof *reviews->owners);
    for (uint32_t at = 0; at < world->own_count; at++)
        reviews->owners[at] = world->owners[world->own_lps[at]];
    return reviews->owners;
}

const uint16_t *review(struct timewarp *timewarp)
{
    struct world *world = timewarp->world;
    struct reviews *reviews = &timewarp->reviews;
    size_t observations = 0;
    for (uint32_t i = 0; i < world->worker_count; i++) {
        const struct observer *observer = &timewarp->runners[i].observer;
        const struct worker *worker = &world->workers[i];
        const double run = (double)(worker->processed - observer->processed);
        const size_t count = world->bridge ? renumber(world, observer) : observer->count;
        reviews->samples[i] =
            (struct sample){observer->observations, count, run / fmax(1, (double)observer->events)};
        observations += count;
    }
    if (!arena_fits(&world->arena, 2 * balancer_memory(reviews->balancer, observations)))
        return NULL;

    const double now = clock_seconds();
    const struct review asked = {
        .samples = reviews->samples,
        .owners = own_owners(world, reviews),
        .seconds = now - reviews->last,
        .horizon = horizon(world, reviews->period, now),
        .move_seconds = 200e-6 + (double)budget_share(&world->budget) * BYTE_SECONDS,
        .distances = world->worker_count == world->thread_count
                         ? placement_distances(world->placement)
                         : NULL,
    };
    const uint16_t *owners = balancer_review(reviews->balancer, &asked);
    return !owners && world->plan.shake ? shake_up(timewarp) : owners;
}

/* The stride is set so that the buffer just fills in a period, if that is affordable. */
static void restart_observer(struct timewarp *timewarp, uint32_t index, double seconds)
{
    const struct worker *worker = &timewarp->world->workers[index];
    struct runner *runner = &timewarp->runners[index];
    struct observer *observer = &runner->observer;
    const double run = (double)(worker->processed - observer->processed);
    const double each = (double)observer->count / fmax(1, (double)observer->events);
    const double coming = run * each * (timewarp->reviews.due - timewarp->reviews.last) / seconds;
    const double cheapest =
        OBSERVATION_SECONDS / worker->event_seconds / affordable(timewarp->world);
    observer->stride = (uint32_t)fmin(1 + fmax(coming / (double)observer->capacity, cheapest), 1e6);
    observer->countdown = 1;
    observer->count = observer->events = 0;
    observer->processed = worker->processed;
    observer->busy_share = (worker->busy_seconds - observer->busy_seconds) / seconds;
    observer->busy_seconds = worker->busy_seconds;
}

void review_schedule(struct timewarp *timewarp, double began, bool moved)
{
    const struct world *world = timewarp->world;
    struct reviews *reviews = &timewarp->reviews;
    const double seconds = fmax(began - reviews->last, 1e-6);
    reviews->last = clock_seconds();
    const double cost = reviews->last - began;
    world->outcome->balance_seconds += cost;

    if (world->plan.balance_period > 0) {
        reviews->earliest = reviews->due = reviews->last + reviews->period;
    } else {
        const double shortest = fmax(SHORTEST_PERIOD, cost / affordable(world));
        reviews->period = fmax(shortest, moved ? 0 : fmin(2 * reviews->period, LONGEST_PERIOD));
        reviews->earliest = reviews->last + shortest;
        reviews->due = reviews->last + reviews->period;
    }
    for (uint32_t i = 0; i < world->worker_count; i++)
        restart_observer(timewarp, i, seconds);
}
