#include "engine/results/samples.h"

#include <xxhash.h>

#include "engine/bridge/bridge.h"
#include "engine/kernel/calls.h"
#include "engine/kernel/jobs.h"
#include "engine/results/maps.h"
#include "engine/results/measures.h"
#include "engine/results/pictures.h"
#include "engine/results/tally.h"
#include "engine/results/writer.h"

struct schedule {
    double every, due;
    uint64_t taken;
};

struct samples {
    struct world *world;
    struct schedule *schedules; /* the censuses', then the measures' */
    size_t census;              /* the one being taken */
    double *totals;
    struct measures *measures;
    struct maps *maps;
    struct pictures *pictures;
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
    size_t cells = 0;
    for (size_t i = 0; i < plan->census_count; i++) {
        samples->schedules[i] = (struct schedule){plan->censuses[i].every, plan->start, 0};
        cells = plan->censuses[i].cells > cells ? plan->censuses[i].cells : cells;
    }
    samples->schedules[plan->census_count] =
        (struct schedule){plan->panel->wanted ? plan->every : INFINITY, plan->start, 0};

    samples->totals = world_allocate(world, cells, sizeof(double));
    for (uint32_t i = 0; i < world->worker_count; i++) {
        struct tally *tally = world->workers[i].tally = world_allocate(world, 1, sizeof *tally);
        tally->sums = world_allocate(world, cells, sizeof(struct exact_sum));
    }
    samples->measures = measures_new(world);
    samples->maps = maps_new(world);
    samples->pictures = pictures_new(world);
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
    if (UNLIKELY(world->plan.examiner))
        world->plan.examiner->begin_look(worker);
}

void samples_look_away(struct worker *worker)
{
    if (UNLIKELY(worker->world->plan.examiner))
        worker->world->plan.examiner->end_look(worker);
    worker_move(worker, IN_ENGINE);
}

static void take_sum(void *sums, uint32_t cell, void *sum)
{
    exact_merge((struct exact_sum *)sums + cell, sum);
}

static bool add_up(struct samples *samples, size_t cells)
{
    struct world *world = samples->world;
    struct exact_sum *sums = world->workers->tally->sums;
    for (uint32_t cell = 0; world->rank != 0 && cell < cells; cell++)
        if (sums[cell].terms || sums[cell].infinite != 0)
            memcpy(bridge_part(world, cell, sizeof *sums), &sums[cell], sizeof *sums);
    if (!bridge_gather(world, take_sum, sums))
        return false;
    for (size_t cell = 0; cell < cells; cell++) {
        samples->totals[cell] = exact_value(&sums[cell]);
        sums[cell] = (struct exact_sum){0};
    }
    return true;
}

static bool take_measures(struct samples *samples)
{
    samples->measured_at = samples->world->now;
    samples->measured_events = samples->world->standing.committed;
    return measures_take(samples->measures) && maps_sample(samples->maps) &&
           pictures_sample(samples->pictures);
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
        samples_look_away(worker);
        rows_keep_by_lp(worker);
    }
    rows_hand_over(worker);
}

static void fold_cells(struct worker *into, struct worker *from)
{
    const struct samples *samples = into->world->job_data;
    for (size_t cell = 0; cell < into->world->plan.censuses[samples->census].cells; cell++)
        exact_merge(&into->tally->sums[cell], &from->tally->sums[cell]);
}

static bool take_census(struct samples *samples, size_t index)
{
    struct world *world = samples->world;
    struct worker *leader = world->workers;
    const struct weft_census *census = &world->plan.censuses[index];
    samples->census = index;
    if (!world_combine(world, count_lps, fold_cells, samples) || !bridge_write_rows(world) ||
        !add_up(samples, census->cells))
        return false;
    if (census->report && world->rank == 0) {
        samples_look(leader, ROLE_REPORT, 0, index);
        census->report(&leader->handle, samples->totals);
        samples_look_away(leader);
    }
    return writer_take_rows(world->writer, &leader->rows) && bridge_meet(world);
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
    const bool is_taken =
        samples->measured_at == world->now && samples->measured_events == world->standing.committed;
    return (is_taken || take_measures(samples)) && maps_close(samples->maps) &&
           pictures_close(samples->pictures);
}
