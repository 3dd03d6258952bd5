#include "engine/results/measures.h"

#include <xxhash.h>

#include "engine/bridge/bridge.h"
#include "engine/kernel/jobs.h"
#include "engine/results/account.h"
#include "engine/results/samples.h"
#include "engine/results/tally.h"
#include "engine/results/writer.h"

struct measures {
    struct world *world;
    /* Those that are wanted but have no frames, as in a tally's totals. */
    const struct gauge **gauges;
    size_t count;
    struct weft_cell *cells; /* of a row of measures.csv */
};

struct measures *measures_new(struct world *world)
{
    const struct panel *panel = world->plan.panel;
    struct measures *measures = world_allocate(world, 1, sizeof *measures);
    measures->world = world;
    measures->cells = world_allocate(world, panel->wanted + 1, sizeof(struct weft_cell));
    measures->gauges = world_allocate(world, panel->wanted, sizeof(void *));
    for (uint32_t i = 0; i < panel->count; i++)
        if (panel->gauges[i].is_wanted && !has_frames(panel->gauges[i].measure))
            measures->gauges[measures->count++] = &panel->gauges[i];

    for (uint32_t index = 0; index < world->worker_count; index++) {
        struct total *totals = world_allocate(world, measures->count, sizeof *totals);
        world->workers[index].tally->totals = totals;
        for (size_t i = 0; i < measures->count; i++) {
            const uint32_t bins = bin_count(&measures->gauges[i]->measure->combine);
            totals[i].bins = bins ? world_allocate(world, bins, sizeof(uint64_t)) : NULL;
        }
    }
    return measures;
}

static void measure_lp(struct worker *worker, uint32_t id, const struct gauge *gauge,
                       struct total *total)
{
    const struct world *world = worker->world;
    const struct weft_measure *measure = gauge->measure;
    if (!measure->value) {
        account_report(account_of(world, world_lp(world, id), gauge), &measure->combine, world->now,
                       total);
        return;
    }
    worker->tally->gauge = gauge;
    worker->tally->total = total;
    samples_look(worker, ROLE_MEASURE, id, gauge->salt);
    const double value = measure->value(&worker->handle);
    samples_look_away(worker);
    total_add(total, &measure->combine, value);
}

static void measure_lps(struct worker *worker)
{
    const struct measures *measures = worker->world->job_data;
    struct total *totals = worker->tally->totals;
    for (size_t i = 0; i < measures->count; i++)
        total_clear(&totals[i], &measures->gauges[i]->measure->combine);
    for (uint32_t at = 0; at < worker->lp_count; at++)
        for (size_t i = 0; i < measures->count; i++)
            measure_lp(worker, worker->lps[at], measures->gauges[i], &totals[i]);
}

static void fold_totals(struct worker *into, struct worker *from)
{
    const struct measures *measures = into->world->job_data;
    for (size_t i = 0; i < measures->count; i++)
        total_merge(&into->tally->totals[i], &measures->gauges[i]->measure->combine,
                    &from->tally->totals[i]);
}

void measures_hash(const struct world *world, const struct gauge *gauge, uint32_t place,
                   double value)
{
    const struct panel *panel = world->plan.panel;
    if (!panel->hashes)
        return;
    const double facts[] = {world->now, place, isnan(value) ? NAN : value};
    atomic_fetch_add_explicit(&panel->hashes[gauge - panel->gauges],
                              XXH3_64bits(facts, sizeof facts), memory_order_relaxed);
}

static void add_histogram(struct world *world, const struct gauge *gauge, const struct total *total)
{
    const struct weft_combine *combine = &gauge->measure->combine;
    for (uint32_t bin = 0; bin < bin_count(combine); bin++) {
        const struct weft_cell cells[] = {
            weft_cell_real(world->now),
            weft_cell_real(bin_start(combine, bin)),
            weft_cell_real(bin_start(combine, bin + 1)),
            weft_cell_unsigned(total->bins[bin]),
        };
        measures_hash(world, gauge, bin, (double)total->bins[bin]);
        rows_add(world->workers, gauge->table, cells, sizeof cells / sizeof *cells);
    }
}

/* A rank's part is a total, and then its bins. */
static void take_total(void *context, uint32_t index, void *bytes)
{
    const struct measures *measures = context;
    struct total *part = bytes;
    part->bins = (uint64_t *)(part + 1);
    total_merge(&measures->world->workers->tally->totals[index],
                &measures->gauges[index]->measure->combine, part);
}

static bool add_up(struct measures *measures)
{
    struct world *world = measures->world;
    for (uint32_t i = 0; world->rank != 0 && i < measures->count; i++) {
        const struct weft_combine *combine = &measures->gauges[i]->measure->combine;
        const struct total *total = &world->workers->tally->totals[i];
        const size_t bytes = bin_count(combine) * sizeof *total->bins;
        void *bins = mempcpy(bridge_part(world, i, sizeof *total + bytes), total, sizeof *total);
        if (bytes)
            memcpy(bins, total->bins, bytes);
    }
    return bridge_gather(world, take_total, measures);
}

bool measures_take(struct measures *measures)
{
    struct world *world = measures->world;
    struct worker *leader = world->workers;
    if (measures->count == 0)
        return true;
    if (!world_combine(world, measure_lps, fold_totals, measures) || !add_up(measures))
        return false;

    size_t columns = 0;
    measures->cells[columns++] = weft_cell_real(world->now);
    for (size_t i = 0; i < measures->count; i++) {
        const struct weft_measure *measure = measures->gauges[i]->measure;
        const struct total *total = &leader->tally->totals[i];
        if (is_histogram(measure)) {
            add_histogram(world, measures->gauges[i], total);
        } else {
            const double value = total_result(total, &measure->combine);
            measures_hash(world, measures->gauges[i], 0, value);
            measures->cells[columns++] = weft_cell_real(value);
        }
    }
    if (columns > 1)
        rows_add(leader, MEASURES_TABLE, measures->cells, columns);
    const struct sampler *sampler = &world->plan.sampler;
    if (columns > 1 && sampler->take)
        sampler->take(sampler->context, world->plan.attempt, measures->cells);
    return writer_take_rows(world->writer, &leader->rows);
}
