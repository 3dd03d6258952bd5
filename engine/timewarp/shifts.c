#include "engine/timewarp/shifts.h"

#include "engine/kernel/awake.h"
#include "engine/kernel/sequential.h"
#include "engine/timewarp/timewarp.h"
#include "scheduler/parking.h"

enum {
    EVENTS_A_WORKER = 32, /* pending; with fewer, it does not start awake */
    FIRST_CHUNK = 16,     /* events */
};

static const double SWITCH_SECONDS = 100e-6; /* these three are first guesses */
static const double SWITCH_EVENT_SECONDS = 30e-9;
static const double SWITCH_LP_SECONDS = 30e-9;
static const double CALL_SECONDS = 10e-6; /* of a job, that more workers do not shorten */
static const double LONGEST_CHUNK = 0.01; /* seconds, should events get slower */
static const double SHAKEN_SECONDS = 300e-6;

struct shifts {
    struct world *world;
    struct timewarp *timewarp;
    struct parking parking;
    uint16_t *binding; /* the last that had several workers, and how many */
    uint32_t bound_workers;
    uint16_t *owners;

    double left_at, job_seconds; /* the clock and world.job_seconds, when it last returned */
    uint64_t jobs;
    double look_seconds;  /* of the latest samples, as on one worker */
    double looked_events; /* that led up to those */
    double events;        /* since the last sample */
    double chunk;         /* events for the sequential kernel to run between two looks */
    size_t pending;       /* at most, since the last trial */
    struct weft_random shaker;
};

static size_t count_pending(const struct world *world)
{
    size_t pending = 0;
    for (uint32_t i = 0; i < world->worker_count; i++)
        pending += queue_count(&world->workers[i].queue);
    return pending;
}

/* Totals of all workers. The events include the layer's own, which cost time too. */
struct books {
    double processed, standing;
    double seconds;         /* in events, rather than waiting or taking checkpoints */
    double balance_seconds; /* which have a budget of their own, and would mislead a trial */
};

static struct books read_books(const struct world *world)
{
    struct books books = {.balance_seconds = world->outcome->balance_seconds};
    for (const struct worker *worker = world->workers;
         worker < world->workers + world->thread_count; worker++) {
        books.processed += (double)(worker->processed + worker->replayed);
        books.standing += (double)(worker->processed - worker->undone);
        books.seconds +=
            worker->busy_seconds - worker->stalled_seconds - worker->checkpoint_seconds;
    }
    return books;
}

/* Fewer workers merge the old ones' LPs, which keeps together what the balancer has found. */
static void change_shift(struct shifts *shifts, uint32_t awake)
{
    struct world *world = shifts->world;
    const uint32_t lps = world->plan.lps;
    if (world->worker_count > 1) {
        memcpy(shifts->binding, world->owners, lps * sizeof *shifts->binding);
        shifts->bound_workers = world->worker_count;
    }
    if (awake > shifts->bound_workers)
        world_deal_blocks(world, shifts->owners, awake);
    for (uint32_t id = 0; awake <= shifts->bound_workers && id < lps; id++)
        shifts->owners[id] = (uint16_t)(shifts->binding[id] * awake / shifts->bound_workers);
    timewarp_change_shift(shifts->timewarp, shifts->owners, awake);
}

static void note_leaving(struct shifts *shifts)
{
    shifts->left_at = clock_seconds();
    shifts->job_seconds = shifts->world->job_seconds;
    shifts->jobs = shifts->world->jobs;
}

void *shifts_open(struct world *world)
{
    const uint32_t lps = world->plan.lps;
    struct shifts *shifts = world_allocate(world, 1, sizeof *shifts);
    *shifts = (struct shifts){
        .world = world,
        .timewarp = timewarp_new(world),
        .binding = world_allocate(world, lps, sizeof *shifts->binding),
        .owners = world_allocate(world, lps, sizeof *shifts->owners),
        .chunk = FIRST_CHUNK,
        .pending = count_pending(world),
        .shaker = weft_random_stream(~world->plan.seed, UINT32_MAX),
    };
    const uint32_t most = world_useful_threads(world);
    const double busy = floor((double)shifts->pending / EVENTS_A_WORKER);
    parking_start(&shifts->parking, (uint32_t)fmax(1, fmin(busy, most)), most,
                  SWITCH_SECONDS + (double)shifts->pending * SWITCH_EVENT_SECONDS +
                      lps * SWITCH_LP_SECONDS);
    if (!world->plan.shake && shifts->parking.awake != world->worker_count)
        change_shift(shifts, shifts->parking.awake);
    note_leaving(shifts);
    return shifts;
}

static void advance_for(struct shifts *shifts, double bound, double seconds)
{
    struct world *world = shifts->world;
    if (world->worker_count > 1) {
        timewarp_advance_for(shifts->timewarp, bound, seconds);
        return;
    }
    const double began = clock_seconds();
    const uint64_t before = world->workers->processed;
    sequential_advance(world, bound, (uint64_t)shifts->chunk);
    const double rate = (double)(world->workers->processed - before) / (clock_seconds() - began);
    shifts->chunk = fmax(1, fmin(8 * shifts->chunk, rate * fmin(seconds, LONGEST_CHUNK)));
}

static bool goes_on(const struct world *world)
{
    return world->outcome->status == WEFT_OK && !world_interrupted(world) &&
           !atomic_load_explicit(&world->stop_requested, memory_order_relaxed);
}

/* False if there was no need, or the run is ending. */
static bool switch_to(struct shifts *shifts, uint32_t awake)
{
    if (!goes_on(shifts->world) || awake == shifts->world->worker_count)
        return false;
    const double began = clock_seconds();
    change_shift(shifts, awake);
    parking_note_switch(&shifts->parking, clock_seconds() - began);
    return true;
}

static void advance_shaken(struct shifts *shifts, double bound)
{
    struct world *world = shifts->world;
    advance_for(shifts, bound,
                fmax(SHAKEN_SECONDS, shifts->parking.switch_seconds) * 16 *
                    pow(weft_uniform(&shifts->shaker), 4));
    const uint32_t drawn = 1 + weft_index(&shifts->shaker, 3 * world->thread_count);
    switch_to(shifts, drawn < world->thread_count ? drawn : world->thread_count);
}

/* Samples are shared by the workers too. Each event is charged with an equal part of the latest.
 * Those before count for less and less, since the events between two may grow or dwindle. */
static void note_looks(struct shifts *shifts)
{
    const struct world *world = shifts->world;
    const double calls = (double)(world->jobs - shifts->jobs);
    if (calls == 0 || shifts->events == 0)
        return;
    const double seconds = fmax(0, world->job_seconds - shifts->job_seconds - calls * CALL_SECONDS);
    shifts->look_seconds = shifts->look_seconds / 2 + seconds * world->worker_count;
    shifts->looked_events = shifts->looked_events / 2 + shifts->events;
    shifts->events = 0;
    shifts->parking.shared_cost = shifts->look_seconds / shifts->looked_events;
}

void shifts_advance(void *kernel, double bound)
{
    struct shifts *shifts = kernel;
    struct world *world = shifts->world;
    struct parking *parking = &shifts->parking;
    if (world->plan.shake) {
        advance_shaken(shifts, bound);
        return;
    }
    note_looks(shifts);
    const struct books before = read_books(world);
    const double began = clock_seconds();
    const double left = world_seconds_left(world, world->standing.next.time, began);
    advance_for(shifts, bound, parking_patience(parking, left));
    const double ended = clock_seconds();
    const struct books after = read_books(world);
    const double events = after.standing - before.standing;
    const double seconds = ended - began - (after.balance_seconds - before.balance_seconds);
    shifts->events += events;
    const double useful = (after.seconds - before.seconds) / world->worker_count * events /
                          fmax(1, after.processed - before.processed);

    const size_t pending = count_pending(world);
    if (pending > 2 * shifts->pending) {
        parking_prompt(parking);
        shifts->pending = pending;
    }
    parking_account(parking, (struct effort){seconds, events, useful}, ended - shifts->left_at,
                    left - (ended - began));
    if (switch_to(shifts, parking->awake)) {
        shifts->pending = pending;
        shifts->chunk = FIRST_CHUNK;
    }
    note_leaving(shifts);
}

double shifts_latest(const void *kernel)
{
    return timewarp_latest(((const struct shifts *)kernel)->timewarp);
}
