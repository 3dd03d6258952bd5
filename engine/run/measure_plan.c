#include "engine/run/measure_plan.h"

#include <string.h>

#include <xxhash.h>

#include "engine/results/account.h"
#include "engine/run/declaration.h"
#include "engine/run/measure_list.h"
#include "engine/run/run.h"

static bool list_histograms(struct weft_run *run, struct plan *plan, uint32_t table_count)
{
    const struct panel *panel = panel_of(plan);
    struct weft_model *model = run_alloc_for_plan(run, sizeof *model);
    struct weft_table *tables = run_alloc_for_plan(run, (table_count + 1) * sizeof *tables);
    if (!model || !tables)
        return false;
    for (uint32_t i = 0; i < panel->model_tables; i++)
        tables[i] = plan->model->tables[i];
    for (uint32_t i = 0; i < panel->count; i++) {
        const struct weft_measure *measure = panel->gauges[i].measure;
        if (panel->gauges[i].is_wanted && is_histogram(measure))
            tables[panel->gauges[i].table] =
                (struct weft_table){measure->name, "time,from,to,count", measure->help};
    }
    *model = *plan->model;
    model->tables = tables;
    plan->model = model;
    return true;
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
    plan->measures = panel->columns;

    for (uint32_t i = 0; i < count; i++) {
        const struct weft_measure *measure = gauges[i].measure = &measures[i];
        if (!measure_list_includes(run->options.measure, measure))
            continue;
        panel->wanted++;
        gauges[i].is_wanted = true;
        gauges[i].salt = XXH3_64bits_withSeed(measure->name, strlen(measure->name), plan->seed);
        if (is_histogram(measure))
            gauges[i].table = tables++;
        else
            panel->columns[plan->measure_count++] = measure;
        if (!measure->value) {
            gauges[i].offset = plan->observed_size;
            plan->observed_size += account_size(&measure->combine);
        }
    }
    return tables == panel->model_tables || list_histograms(run, plan, tables);
}
