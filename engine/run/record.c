#include "engine/run/record.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/bridge/ranks.h"
#include "engine/module/module.h"
#include "engine/results/gauge.h"
#include "engine/run/declaration.h"
#include "engine/run/json_value.h"
#include "engine/run/run.h"
#include "engine/run/value.h"

/* Absolute, so that the run can be repeated from any working directory. */
static bool put_path(cJSON *object, const char *key, const char *given)
{
    char *absolute = given && *given != '/' ? realpath(given, NULL) : NULL;
    const bool done = json_put_text(object, key, absolute ? absolute : given);
    free(absolute);
    return done;
}

static bool put_value(cJSON *object, const struct weft_param *param, const void *base)
{
    if (param->kind == WEFT_PARAM_FILE)
        return put_path(object, param->name, value_text(param, base));
    if (param->kind == WEFT_PARAM_TEXT)
        return json_put_text(object, param->name, value_text(param, base));

    /* Most readers of JSON round large integers, so those go in quotes, as infinities do. */
    struct message text = {0};
    value_format(param, base, &text);
    double number = 0;
    const double limit = param->kind == WEFT_PARAM_INTEGER ? EXACT_INTEGER_LIMIT : INFINITY;
    const bool quoted = param->kind == WEFT_PARAM_CHOICE ||
                        (numeral_to_real(text.text, &number) && fabs(number) >= limit);
    return json_put(object, param->name,
                    (quoted ? cJSON_CreateString : cJSON_CreateRaw)(text.text));
}

static bool put_model(cJSON *record, const struct weft_run *run)
{
    const char *file = run->module ? run->module->path : NULL;
    return json_put_text(record, "model", run->model->name) &&
           (!file || json_put_text(record, "model_file", file));
}

static bool put_parameters(cJSON *record, const struct weft_run *run)
{
    cJSON *object = cJSON_AddObjectToObject(record, "parameters");
    bool done = object != NULL;
    for (const struct weft_param *param = run->model->params; done && LISTED(param); param++)
        done = put_value(object, param, run->params);
    return done;
}

/* A default that depends on the machine or the model is null, for a repeat to work out anew. */
static bool put_options(cJSON *record, const struct weft_run *run)
{
    cJSON *object = cJSON_AddObjectToObject(record, "options");
    bool done = object != NULL;
    for (const struct option_row *row = option_rows; done && row->value.name; row++) {
        if (row->unrecorded)
            continue;
        const bool known = !row->automatic || options_given_at(&run->options, row->value.offset);
        done = known ? put_value(object, &row->value, &run->options)
                     : json_put(object, row->value.name, cJSON_CreateNull());
    }
    return done;
}

static bool put_tables(cJSON *record, const struct plan *plan)
{
    cJSON *list = cJSON_AddArrayToObject(record, "tables");
    bool done = list != NULL;
    for (const struct weft_table *table = plan->model->tables; done && LISTED(table); table++) {
        char file[MAX_NAME_LENGTH + sizeof ".csv"];
        snprintf(file, sizeof file, "%s.csv", table->name);
        done = json_put_text(list, NULL, file);
    }
    return done && (plan->measure_count == 0 || json_put_text(list, NULL, "measures.csv"));
}

static bool explain_parameters(cJSON *about, const struct weft_model *model)
{
    cJSON *object = cJSON_AddObjectToObject(about, "parameters");
    bool done = object != NULL;
    for (const struct weft_param *param = model->params; done && LISTED(param); param++)
        done = json_put_text(object, param->name, param->help);
    return done;
}

static bool explain_tables(cJSON *about, const struct weft_model *model)
{
    cJSON *object = cJSON_AddObjectToObject(about, "tables");
    bool done = object != NULL;
    for (const struct weft_table *table = model->tables; done && LISTED(table); table++) {
        cJSON *entry = cJSON_AddObjectToObject(object, table->name);
        done = json_put_text(entry, "columns", table->columns) &&
               json_put_text(entry, "help", table->help);
    }
    return done;
}

static bool explain_measures(cJSON *about, const struct panel *panel)
{
    cJSON *object = cJSON_AddObjectToObject(about, "measures");
    bool done = object != NULL;
    for (uint32_t i = 0; done && i < panel->count; i++) {
        const struct weft_measure *measure = panel->gauges[i].measure;
        if (!panel->gauges[i].is_wanted)
            continue;
        cJSON *entry = cJSON_AddObjectToObject(object, measure->name);
        done =
            json_put_text(entry, "kind", kind_name(&measure->combine)) &&
            json_put(entry, "cumulative", cJSON_CreateBool(!measure->value)) &&
            json_put_text(entry, "help", measure->help) &&
            (!is_map(measure) || json_put_text(entry, "categories", measure->combine.categories));
    }
    return done;
}

static bool explain_map(cJSON *about, const struct geography *geography)
{
    cJSON *object = cJSON_AddObjectToObject(about, "map");
    return json_put_text(object, "shape", geography->shape) &&
           json_put_count(object, "width", geography->lattice.width) &&
           json_put_count(object, "height", geography->lattice.height) &&
           json_put_count(object, "stride", geography->lattice.stride);
}

/* What it takes to read the folder without the model. */
static bool put_about(cJSON *record, const struct plan *plan)
{
    const struct panel *panel = plan->panel;
    cJSON *about = cJSON_AddObjectToObject(record, "about");
    return json_put_text(about, "model", plan->model->help) &&
           json_put(about, "stepped", cJSON_CreateBool(plan->layer.is_stepped)) &&
           explain_parameters(about, plan->model) && explain_tables(about, plan->model) &&
           explain_measures(about, panel) &&
           (!panel->maps || explain_map(about, &panel->geography));
}

static bool put_notes(cJSON *record, const struct weft_run *run)
{
    cJSON *list = cJSON_AddArrayToObject(record, "notes");
    bool done = list != NULL;
    for (size_t i = 0; done && i < run->note_count; i++)
        done = json_put_text(list, NULL, run->notes[i]);
    return done;
}

static bool put_if_known(cJSON *object, const char *key, int32_t number)
{
    return number < 0 ? json_put(object, key, cJSON_CreateNull())
                      : json_put_count(object, key, (uint64_t)number);
}

static bool put_load(cJSON *list, uint32_t worker, const struct worker_load *load)
{
    cJSON *object = cJSON_CreateObject();
    return json_put(list, NULL, object) && json_put_count(object, "worker", worker) &&
           json_put_count(object, "rank", load->rank) && put_if_known(object, "cpu", load->cpu) &&
           put_if_known(object, "numa_node", load->node) &&
           json_put_count(object, "lps", load->lps) &&
           json_put_count(object, "processed_events", load->events) &&
           json_put_real(object, "busy_seconds", load->busy_seconds);
}

static bool put_placement(cJSON *record, const struct outcome *outcome)
{
    cJSON *list = cJSON_AddArrayToObject(record, "placement");
    bool done = list != NULL;
    for (uint32_t i = 0; done && i < outcome->summary.workers && i < MAX_WORKERS; i++)
        done = put_load(list, i, &outcome->loads[i]);
    return done;
}

static bool put_extent(cJSON *parent, const char *key, const struct extent *extent)
{
    cJSON *object = cJSON_AddObjectToObject(parent, key);
    return json_put_real(object, "work", extent->work) &&
           json_put_real(object, "path", extent->path) &&
           json_put_real(object, "parallelism", forecast_gain(extent->work, extent->path)) &&
           json_put_real(object, "busiest_lp_share", forecast_share(extent->busiest, extent->work));
}

static bool put_speedups(cJSON *parent, const struct forecast *forecast)
{
    const double work = forecast->seconds.work;
    cJSON *list = cJSON_AddArrayToObject(parent, "speedups");
    bool done = list != NULL;
    for (uint32_t size = 0; done && size < FORECAST_SIZES; size++) {
        cJSON *object = cJSON_CreateObject();
        done = json_put(list, NULL, object) &&
               json_put_count(object, "workers", forecast_workers(size)) &&
               json_put_real(object, "bound", forecast_gain(work, forecast->least[size])) &&
               json_put_real(object, "simulated", forecast_gain(work, forecast->simulated[size]));
    }
    return done;
}

static bool put_forecast(cJSON *record, const struct forecast *forecast)
{
    cJSON *object = cJSON_AddObjectToObject(record, "critical_path");
    return put_extent(object, "count", &forecast->count) &&
           put_extent(object, "seconds", &forecast->seconds) &&
           json_put_count(object, "busiest_lp", forecast->busiest_lp) &&
           json_put_real(object, "serial_seconds", forecast->serial_seconds) &&
           json_put_real(object, "latency_seconds", FORECAST_LATENCY) &&
           put_speedups(object, forecast);
}

cJSON *record_begin(const struct weft_run *run, const struct plan *plan)
{
    cJSON *record = cJSON_CreateObject();
    if (json_put_count(record, "format", RECORD_FORMAT) &&
        json_put_text(record, "version", WEFT_VERSION) && put_model(record, run) &&
        put_parameters(record, run) && put_options(record, run) && put_tables(record, plan) &&
        put_about(record, plan) && json_put_count(record, "lps", plan->lps) &&
        json_put_count(record, "memory_limit_bytes", plan->memory_limit) &&
        json_put_real(record, "start_time", plan->start))
        return record;
    cJSON_Delete(record);
    return NULL;
}

bool record_end(cJSON *record, const struct weft_run *run, const struct outcome *outcome)
{
    const struct weft_summary *summary = &run->summary;
    const double seconds = summary->run_seconds;
    const double rate = seconds > 0 ? (double)summary->committed_events / seconds : 0;
    return json_put_real(record, "end_time", summary->end_time) &&
           json_put_text(record, "stop_reason", summary->stop_reason) &&
           json_put_text(record, "error", run->status == WEFT_OK ? NULL : run->error.text) &&
           put_notes(record, run) && json_put_text(record, "digest", summary->digest) &&
           json_put_text(record, "kernel", summary->kernel) &&
           json_put_count(record, "ranks", ranks_count(run->ranks)) &&
           json_put_count(record, "workers", summary->workers) &&
           json_put_real(record, "mean_workers", round(100 * outcome->mean_workers) / 100) &&
           json_put_count(record, "committed_events", summary->committed_events) &&
           json_put_count(record, "processed_events", summary->processed_events) &&
           json_put_count(record, "undone_events", outcome->undone_events) &&
           json_put_count(record, "rollbacks", summary->rollbacks) &&
           json_put_count(record, "cross_state_visits", summary->cross_state_visits) &&
           json_put_count(record, "page_faults", summary->page_faults) &&
           json_put_count(record, "rebinds", summary->rebinds) &&
           json_put_real(record, "setup_seconds", summary->setup_seconds) &&
           json_put_real(record, "run_seconds", seconds) &&
           json_put_real(record, "balance_seconds", outcome->balance_seconds) &&
           json_put_real(record, "events_per_second", rate) &&
           json_put_count(record, "peak_rss_bytes", summary->peak_rss_bytes) &&
           put_placement(record, outcome) &&
           (!outcome->forecast.is_made || put_forecast(record, &outcome->forecast));
}

const cJSON *record_tables(const cJSON *record)
{
    return json_get(record, "tables");
}

bool record_table_name(const cJSON *entry, char name[MAX_NAME_LENGTH + 1])
{
    const char *file = cJSON_GetStringValue(entry);
    const char *dot = file ? strchr(file, '.') : NULL;
    if (!dot || dot - file > MAX_NAME_LENGTH || strcmp(dot, ".csv") != 0)
        return false;
    snprintf(name, MAX_NAME_LENGTH + 1, "%.*s", (int)(dot - file), file);
    return declaration_name_is_valid(name);
}

bool record_is_recognised(const cJSON *json)
{
    return cJSON_IsNumber(json_get(json, "format")) && cJSON_IsString(json_get(json, "version"));
}
