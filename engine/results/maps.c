#include "engine/results/maps.h"

#include "engine/bridge/bridge.h"
#include "engine/kernel/jobs.h"
#include "engine/results/measures.h"
#include "engine/results/samples.h"
#include "engine/results/tally.h"
#include "engine/results/thinning.h"
#include "engine/results/writer.h"

enum { DENSE_VALUES = 1 << 17, LEAST_DENSITY = 4, MOST_DENSITY = 100 };

struct maps {
    struct world *world;
    const struct panel *panel;
    uint32_t slots;
    double **written;          /* for each gauge that is a wanted map: the values in its table */
    double *values;            /* of the frame being taken */
    const struct gauge *gauge; /* whose frame that is */
    struct thinning thinning;
};

struct maps *maps_new(struct world *world)
{
    const struct panel *panel = world->plan.panel;
    struct maps *maps = world_allocate(world, 1, sizeof *maps);
    *maps = (struct maps){.world = world, .panel = panel};
    if (!panel->maps)
        return maps;
    maps->slots = lattice_slots(panel->geography.lattice);
    maps->thinning.density =
        (uint64_t)fmin(fmax(LEAST_DENSITY, DENSE_VALUES / (double)maps->slots), MOST_DENSITY);
    maps->values = world_allocate(world, maps->slots, sizeof(double));
    maps->written = world_allocate(world, panel->count, sizeof(double *));
    for (uint32_t i = 0; i < panel->count; i++) {
        if (!panel->gauges[i].is_wanted || !is_map(panel->gauges[i].measure))
            continue;
        maps->written[i] = world_allocate(world, maps->slots, sizeof(double));
        for (uint32_t slot = 0; slot < maps->slots; slot++)
            maps->written[i][slot] = NAN;
    }
    return maps;
}

static bool write_row(struct world *world, uint32_t table, const struct weft_cell *cells,
                      size_t count)
{
    rows_add(world->workers, table, cells, count);
    return writer_take_rows(world->writer, &world->workers->rows);
}

static bool write_sites(const struct maps *maps)
{
    const struct geography *geography = &maps->panel->geography;
    for (uint32_t slot = 0; geography->site && slot < maps->slots; slot++) {
        const uint32_t region = lattice_region(geography->lattice, slot);
        const struct site site = geography->site(geography->data, region);
        const struct weft_cell cells[] = {
            WEFT_CELLS_(region, site.name, site.x, site.y, (int)site.is_blocked)};
        if ((site.name || !isnan(site.x) || site.is_blocked) &&
            !write_row(maps->world, maps->panel->sites_table, cells, sizeof cells / sizeof *cells))
            return false;
    }
    return true;
}

static bool write_edges(const struct maps *maps)
{
    const struct geography *geography = &maps->panel->geography;
    for (uint32_t from = 0; geography->ends && from < maps->slots; from++) {
        uint32_t count = 0;
        const uint32_t *ends = geography->ends(geography->data, from, &count);
        for (uint32_t i = 0; i < count; i++)
            if (!write_row(maps->world, maps->panel->edges_table,
                           (struct weft_cell[]){WEFT_CELLS_(from, ends[i])}, 2))
                return false;
    }
    return true;
}

static void measure_lps(struct worker *worker)
{
    const struct maps *maps = worker->world->job_data;
    const struct weft_measure *measure = maps->gauge->measure;
    const struct lattice lattice = maps->panel->geography.lattice;
    const uint32_t categories = category_count(&measure->combine);
    worker->tally->gauge = maps->gauge;
    for (uint32_t at = 0; at < worker->lp_count; at++) {
        const uint32_t slot = lattice_slot(lattice, worker->lps[at]);
        if (slot == NOT_SHOWN)
            continue;
        samples_look(worker, ROLE_MEASURE, worker->lps[at], maps->gauge->salt);
        const double value = maps->values[slot] = measure->value(&worker->handle) + 0.0; /* no -0 */
        WEFT_CHECK(&worker->handle,
                   !categories || isnan(value) ||
                       (value >= 0 && value < categories && value == (uint32_t)value),
                   "the map %s has the categories 0 to %u, and was given %g; return one of "
                   "those, or NAN",
                   measure->name, categories - 1, value);
        samples_look_away(worker);
    }
}

static void take_value(void *maps, uint32_t slot, void *value)
{
    ((struct maps *)maps)->values[slot] = *(const double *)value;
}

static bool gather_values(struct maps *maps)
{
    struct world *world = maps->world;
    for (uint32_t slot = 0; world->rank != 0 && slot < maps->slots; slot++)
        if (world_holds(world, lattice_region(maps->panel->geography.lattice, slot)))
            *(double *)bridge_part(world, slot, sizeof(double)) = maps->values[slot];
    return bridge_gather(world, take_value, maps);
}

/* The first LP always has a row, so that the table shows a frame in which nothing changed. */
static bool write_changes(const struct maps *maps, double *written)
{
    for (uint32_t slot = 0; maps->world->rank == 0 && slot < maps->slots; slot++) {
        const double value = maps->values[slot];
        if (slot > 0 && (value == written[slot] || (isnan(value) && isnan(written[slot]))))
            continue;
        written[slot] = value;
        const uint32_t region = lattice_region(maps->panel->geography.lattice, slot);
        measures_hash(maps->world, maps->gauge, region, value);
        if (!write_row(maps->world, maps->gauge->table,
                       (struct weft_cell[]){WEFT_CELLS_(maps->world->now, region, value)}, 3))
            return false;
    }
    return true;
}

static bool take_frame(struct maps *maps)
{
    maps->thinning.is_behind = false;
    for (uint32_t i = 0; i < maps->panel->count; i++) {
        maps->gauge = &maps->panel->gauges[i];
        if (maps->written[i] && !(world_each(maps->world, measure_lps, maps) &&
                                  gather_values(maps) && write_changes(maps, maps->written[i])))
            return false;
    }
    return true;
}

bool maps_sample(struct maps *maps)
{
    if (!maps->panel->maps)
        return true;
    if (maps->thinning.samples == 0 && !(write_sites(maps) && write_edges(maps)))
        return false;
    return !thinning_admits(&maps->thinning, maps->panel->has_full_maps) || take_frame(maps);
}

bool maps_close(struct maps *maps)
{
    return !maps->thinning.is_behind || take_frame(maps);
}
