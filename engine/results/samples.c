#include "engine/results/samples.h"

#include <xxhash.h>

#include "engine/kernel/calls.h"
#include "engine/results/exact_sum.h"
#include "engine/results/writer.h"

/* One worker's part of the sample being taken. */
struct tally {
    struct exact_sum *sums; /* one for each measure, or each cell of the census */
    uint64_t *counts;       /* of the LPs in a measure */
    double *extremes;
};

struct schedule {
    double every, due;
    uint64_t taken;
};

struct samples {
    struct world *world;
    struct schedule *schedules; /* the censuses', then the measures' */
    size_t census;              /* the one being taken */
    double *totals;
    struct weft_cell *cells;
    uint64_t *salts; /* from the measures' names, so that leaving one out moves no other */
    double measured_at;
    uint64_t measured_events;
};

struct samples *samples_new(struct world *world)
{
    const struct plan *plan = &world->plan;
    struct samples *samples = world_allocate(world, 1, sizeof *samples);
    samples->world = world;
    samples->measured_at = NAN;
    samples->schedules = world_allocate(world, plan->census_count + 1, sizeof(struct schedule));
    size_t sums = plan->measure_count;
    for (size_t i = 0; i < plan->census_count; i++) {
        samples->schedules[i] = (struct schedule){plan->censuses[i].every, plan->start, 0};
        sums = plan->censuses[i].cells > sums ? plan->censuses[i].cells : sums;
    }
    samples->schedules[plan->census_count] =
        (struct schedule){plan->measure_count ? plan->every : INFINITY, plan->start, 0};

    samples->totals = world_allocate(world, sums, sizeof(double));
    samples->cells = world_allocate(world, plan->measure_count + 1, sizeof(struct weft_cell));
    samples->salts = world_allocate(world, plan->measure_count, sizeof(uint64_t));
    for (size_t i = 0; i < plan->measure_count; i++)
        samples->salts[i] = XXH3_64bits(plan->measures[i]->name, strlen(plan->measures[i]->name));
    for (uint32_t i = 0; i < world->worker_count; i++) {
        struct tally *tally = world->workers[i].tally = world_allocate(world, 1, sizeof *tally);
        tally->sums = world_allocate(world, sums, sizeof(struct exact_sum));
        tally->counts = world_allocate(world, plan->measure_count, sizeof(uint64_t));
        tally->extremes = world_allocate(world, plan->measure_count, sizeof(double));
    }
    return samples;
}

/* Dividing gives 0.3 where multiplying by 0.1 would not, and a time that misses the end by
 * rounding alone is the end. */
static void schedule_next(struct schedule *schedule, const struct plan *plan)
{
    const double count = (double)++schedule->taken;
    const double rate = round(1 / schedule->every);
    const double time =
        plan->start + (1 / rate == schedule->every ? count / rate : count * schedule->every);
    const bool is_end = fabs(time - plan->until) < 1e-9 * schedule->every && isfinite(time);
    schedule->due = fmax(is_end ? plan->until : time, nextafter(schedule->due, INFINITY));
}

double samples_due(const struct samples *samples)
{
    double due = INFINITY;
    for (size_t i = 0; i <= samples->world->plan.census_count; i++)
        due = fmin(due, samples->schedules[i].due);
    return due;
}

void samples_look(struct worker *worker, enum role role, uint32_t id, uint64_t salt)
{
    const struct world *world = worker->world;
    uint64_t family[4] = {world->plan.seed, salt, role};
    memcpy(&family[3], &world->now, sizeof world->now);
    worker->onlooker = weft_random_stream(XXH3_64bits(family, sizeof family), id);
    worker->role = role;
    worker->event = NULL;
    worker_enter(worker, world_lp(world, id), id, world->now, &worker->onlooker);
}

static void include(struct tally *tally, size_t i, enum weft_combine combine, double value,
                    uint64_t count)
{
    if (!tally->counts[i] ||
        (combine == WEFT_MINIMUM ? value < tally->extremes[i] : value > tally->extremes[i]))
        tally->extremes[i] = value + 0.0; /* -0 and 0 must not depend on which came first */
    tally->counts[i] += count;
}

static void measure_lps(struct worker *worker)
{
    const struct plan *plan = &worker->world->plan;
    const struct samples *samples = worker->world->job_data;
    for (uint32_t at = 0; at < worker->lp_count; at++) {
        for (size_t i = 0; i < plan->measure_count; i++) {
            samples_look(worker, ROLE_MEASURE, worker->lps[at], samples->salts[i]);
            const double value = plan->measures[i]->value(&worker->handle);
            worker_move(worker, IN_ENGINE);
            if (isnan(value))
                continue;
            exact_add(&worker->tally->sums[i], value);
            include(worker->tally, i, plan->measures[i]->combine, value, 1);
        }
    }
}

static double take_sum(const struct world *world, size_t i)
{
    struct exact_sum *sum = &world->workers[0].tally->sums[i];
    for (uint32_t other = 1; other < world->worker_count; other++)
        exact_merge(sum, &world->workers[other].tally->sums[i]);
    const double value = exact_value(sum);
    *sum = (struct exact_sum){0};
    return value;
}

static double take_measure(const struct world *world, size_t i)
{
    const enum weft_combine combine = world->plan.measures[i]->combine;
    struct tally *all = world->workers[0].tally;
    for (uint32_t other = 1; other < world->worker_count; other++) {
        struct tally *part = world->workers[other].tally;
        if (part->counts[i])
            include(all, i, combine, part->extremes[i], part->counts[i]);
        part->counts[i] = 0;
    }
    const double sum = take_sum(world, i);
    const uint64_t count = all->counts[i];
    all->counts[i] = 0;
    if (combine == WEFT_SUM)
        return sum;
    if (count == 0)
        return NAN;
    return combine == WEFT_MEAN ? sum / (double)count : all->extremes[i];
}

static uint64_t committed_events(const struct world *world)
{
    uint64_t events = 0;
    for (uint32_t i = 0; i < world->worker_count; i++)
        events += worker_committed(&world->workers[i]);
    return events;
}

static bool take_measures(struct samples *samples)
{
    struct world *world = samples->world;
    const size_t count = world->plan.measure_count;
    if (count == 0)
        return true;
    if (!world_each(world, measure_lps, samples))
        return false;
    samples->measured_at = world->now;
    samples->measured_events = committed_events(world);
    samples->cells[0] = weft_cell_real(world->now);
    for (size_t i = 0; i < count; i++)
        samples->cells[i + 1] = weft_cell_real(take_measure(world, i));
    rows_add(world->workers, MEASURES_TABLE, samples->cells, count + 1);
    return writer_take_rows(world->writer, &world->workers->rows);
}

void weft_tally(struct weft_lp *lp, size_t cell, double amount)
{
    const struct worker *worker = (const struct worker *)lp;
    WEFT_CHECK(lp, worker->role == ROLE_COUNT, "weft_tally belongs in the count of a census");
    const struct samples *samples = worker->world->job_data;
    const size_t cells = worker->world->plan.censuses[samples->census].cells;
    WEFT_CHECK(lp, cell < cells, "tallied cell %zu, but the census has %zu cells", cell, cells);
    exact_add(&worker->tally->sums[cell], amount);
}

static void count_lps(struct worker *worker)
{
    const struct samples *samples = worker->world->job_data;
    const struct weft_census *census = &worker->world->plan.censuses[samples->census];
    for (uint32_t at = 0; at < worker->lp_count; at++) {
        samples_look(worker, ROLE_COUNT, worker->lps[at], samples->census);
        census->count(&worker->handle);
        worker_move(worker, IN_ENGINE);
        rows_keep_by_lp(worker);
    }
    rows_hand_over(worker);
}

static bool take_census(struct samples *samples, size_t index)
{
    struct world *world = samples->world;
    struct worker *leader = world->workers;
    const struct weft_census *census = &world->plan.censuses[index];
    samples->census = index;
    if (!world_each(world, count_lps, samples) || !rows_write_final(leader))
        return false;
    for (size_t i = 0; i < census->cells; i++)
        samples->totals[i] = take_sum(world, i);
    if (census->report) {
        samples_look(leader, ROLE_REPORT, 0, index);
        census->report(&leader->handle, samples->totals);
        worker_move(leader, IN_ENGINE);
    }
    return writer_take_rows(world->writer, &leader->rows);
}

bool samples_take(struct samples *samples, double time)
{
    const struct plan *plan = &samples->world->plan;
    for (size_t i = 0; i <= plan->census_count; i++) {
        if (samples->schedules[i].due != time)
            continue;
        schedule_next(&samples->schedules[i], plan);
        if (!(i < plan->census_count ? take_census(samples, i) : take_measures(samples)))
            return false;
    }
    return true;
}

bool samples_close_censuses(struct samples *samples)
{
    struct world *world = samples->world;
    const double end = world->now;
    for (size_t i = 0; i < world->plan.census_count; i++) {
        world->now = samples->schedules[i].due;
        if (isfinite(world->now) && world->now <= world->plan.until && !take_census(samples, i))
            return false;
    }
    world->now = end;
    return true;
}

bool samples_take_last(struct samples *samples)
{
    const struct world *world = samples->world;
    return (samples->measured_at == world->now &&
            samples->measured_events == committed_events(world)) ||
           take_measures(samples);
}
