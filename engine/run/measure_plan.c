#include "engine/run/measure_plan.h"

#include <string.h>

#include <xxhash.h>

#include "engine/results/account.h"
#include "engine/run/declaration.h"
#include "engine/run/measure_list.h"
#include "engine/run/run.h"

static const char *columns_of(const struct weft_measure *measure)
{
    return is_map(measure)       ? MAP_COLUMNS
           : is_picture(measure) ? PICTURE_COLUMNS
                                 : HISTOGRAM_COLUMNS;
}

static bool check_kind(struct weft_run *run, const struct plan *plan,
                       const struct weft_measure *measure)
{
    if (!has_frames(measure) || is_picture(measure) == plan->layer.is_stepped)
        return true;
    return run_fail(run, WEFT_MODEL_FAILED, "model %s, measure '%s': %s", plan->model->name,
                    measure->name,
                    is_map(measure) ? "a map has a value for each LP, and a stepped model has only "
                                      "one; make it a WEFT_PICTURE, and call weft_paint"
                                    : "a picture shows the space of a stepped model; to show LPs "
                                      "or regions, make it a WEFT_MAP");
}

static bool list_tables(struct weft_run *run, struct plan *plan, uint32_t table_count)
{
    const struct panel *panel = plan->panel;
    struct weft_model *model = run_alloc_for_plan(run, sizeof *model);
    struct weft_table *tables = run_alloc_for_plan(run, (table_count + 1) * sizeof *tables);
    if (!model || !tables)
        return false;
    for (uint32_t i = 0; i < panel->model_tables; i++)
        tables[i] = plan->model->tables[i];
    for (uint32_t i = 0; i < panel->count; i++) {
        const struct weft_measure *measure = panel->gauges[i].measure;
        if (panel->gauges[i].is_wanted && has_own_table(measure))
            tables[panel->gauges[i].table] =
                (struct weft_table){measure->name, columns_of(measure), measure->help};
    }
    if (panel->geography.site)
        tables[panel->sites_table] = (struct weft_table){
            SITES_TABLE, SITES_COLUMNS, "names, coordinates and obstacles, at the start"};
    if (panel->geography.ends)
        tables[panel->edges_table] =
            (struct weft_table){EDGES_TABLE, EDGES_COLUMNS, "the graph's edges, at the start"};
    *model = *plan->model;
    model->tables = tables;
    plan->model = model;
    return true;
}

static bool has_few_edges(const struct geography *geography)
{
    uint64_t edges = 0;
    for (uint32_t region = 0, count = 0; region < geography->lattice.width;
         region++, edges += count)
        geography->ends(geography->data, region, &count);
    return edges <= MAP_EDGES;
}

/* Returns the number of tables, with those that it adds. */
static uint32_t plan_maps(const struct plan *plan, struct panel *panel, uint32_t tables)
{
    struct geography *geography = &panel->geography;
    *geography = plan->layer.geography
                     ? plan->layer.geography(plan->layer.data)
                     : (struct geography){.shape = "none", .lattice = {plan->lps, 1, 1}};
    if (!panel->has_full_maps) {
        geography->lattice = lattice_thinned(geography->lattice.width, geography->lattice.height);
        if (geography->ends && (geography->lattice.stride > 1 || !has_few_edges(geography)))
            geography->ends = NULL;
    }
    if (geography->site)
        panel->sites_table = tables++;
    if (geography->ends)
        panel->edges_table = tables++;
    return tables;
}

bool measure_plan_make(struct weft_run *run, struct plan *plan)
{
    const struct weft_measure *measures = plan->model->measures;
    uint32_t count = 0;
    uint32_t tables = 0;
    for (const struct weft_measure *measure = measures; LISTED(measure); measure++)
        count++;
    for (const struct weft_table *table = plan->model->tables; LISTED(table); table++)
        tables++;
    struct gauge *gauges = run_alloc_for_plan(run, count * sizeof *gauges);
    struct panel *panel = run_alloc_for_plan(run, sizeof *panel + count * sizeof(void *));
    if (!gauges || !panel)
        return false;
    *panel = (struct panel){.gauges = gauges, .count = count, .model_tables = tables};
    panel->has_full_maps = run->options.full_maps;
    plan->panel = panel;

    for (uint32_t i = 0; i < count; i++) {
        const struct weft_measure *measure = gauges[i].measure = &measures[i];
        if (!check_kind(run, plan, measure))
            return false;
        if (!measure_list_includes(run->options.measure, measure))
            continue;
        panel->wanted++;
        panel->maps += is_map(measure);
        panel->pictures += is_picture(measure);
        gauges[i].is_wanted = true;
        gauges[i].salt = XXH3_64bits_withSeed(measure->name, strlen(measure->name), plan->seed);
        if (has_own_table(measure))
            gauges[i].table = tables++;
        else
            panel->columns[plan->measure_count++] = measure;
        if (!measure->value) {
            gauges[i].offset = plan->observed_size;
            plan->observed_size += account_size(&measure->combine);
        }
    }
    if (panel->maps)
        tables = plan_maps(plan, panel, tables);
    else if (run->options.full_maps && !panel->pictures)
        run_note(run, "--full-maps has no effect, because this run computes no %s",
                 plan->layer.is_stepped ? "pictures" : "maps");
    return tables == panel->model_tables || list_tables(run, plan, tables);
}
