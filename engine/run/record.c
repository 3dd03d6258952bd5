#include "engine/run/record.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/bridge/ranks.h"
#include "engine/input/encoding.h"
#include "engine/module/module.h"
#include "engine/results/gauge.h"
#include "engine/run/declaration.h"
#include "engine/run/run.h"
#include "engine/run/value.h"

bool record_put(cJSON *parent, const char *key, cJSON *item)
{
    if (key ? cJSON_AddItemToObject(parent, key, item) : cJSON_AddItemToArray(parent, item))
        return true;
    cJSON_Delete(item);
    return false;
}

static bool put(cJSON *parent, const char *key, cJSON *item)
{
    return record_put(parent, key, item);
}

static cJSON *text_or_null(const char *text)
{
    return text ? cJSON_CreateString(text) : cJSON_CreateNull();
}

/* cJSON's own printing may lose a double's last digit, and JSON has no infinity. */
static cJSON *real(double value)
{
    const struct numeral numeral = numeral_of_real(value);
    return isfinite(value) ? cJSON_CreateRaw(numeral.text) : cJSON_CreateString(numeral.text);
}

static cJSON *count(uint64_t value)
{
    return cJSON_CreateRaw(numeral_of_integer(value).text);
}

/* Absolute, so that the run can be repeated from any working directory. */
static cJSON *path(const char *given)
{
    char *absolute = given && *given != '/' ? realpath(given, NULL) : NULL;
    cJSON *item = text_or_null(absolute ? absolute : given);
    free(absolute);
    return item;
}

static cJSON *declared_value(const struct weft_param *param, const void *base)
{
    if (param->kind == WEFT_PARAM_FILE)
        return path(value_text(param, base));
    if (param->kind == WEFT_PARAM_TEXT)
        return text_or_null(value_text(param, base));

    /* Most readers of JSON round large integers, so those go in quotes, as infinities do. */
    struct message text = {0};
    value_format(param, base, &text);
    double number = 0;
    const double limit = param->kind == WEFT_PARAM_INTEGER ? EXACT_INTEGER_LIMIT : INFINITY;
    const bool quoted = param->kind == WEFT_PARAM_CHOICE ||
                        (numeral_to_real(text.text, &number) && fabs(number) >= limit);
    return quoted ? cJSON_CreateString(text.text) : cJSON_CreateRaw(text.text);
}

static bool put_model(cJSON *record, const struct weft_run *run)
{
    const char *file = run->module ? run->module->path : NULL;
    return put(record, "model", cJSON_CreateString(run->model->name)) &&
           (!file || put(record, "model_file", cJSON_CreateString(file)));
}

static bool put_parameters(cJSON *record, const struct weft_run *run)
{
    cJSON *object = cJSON_AddObjectToObject(record, "parameters");
    bool done = object != NULL;
    for (const struct weft_param *param = run->model->params; done && LISTED(param); param++)
        done = put(object, param->name, declared_value(param, run->params));
    return done;
}

/* A default that depends on the machine or the model is null, so that a repeat works it out anew.
 */
static bool put_options(cJSON *record, const struct weft_run *run)
{
    cJSON *object = cJSON_AddObjectToObject(record, "options");
    bool done = object != NULL;
    for (const struct option_row *row = option_rows; done && row->value.name; row++) {
        if (row->unrecorded)
            continue;
        const bool known = !row->automatic || options_given_at(&run->options, row->value.offset);
        done = put(object, row->value.name,
                   known ? declared_value(&row->value, &run->options) : cJSON_CreateNull());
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
        done = put(list, NULL, cJSON_CreateString(file));
    }
    return done &&
           (plan->measure_count == 0 || put(list, NULL, cJSON_CreateString("measures.csv")));
}

static bool explain_parameters(cJSON *about, const struct weft_model *model)
{
    cJSON *object = cJSON_AddObjectToObject(about, "parameters");
    bool done = object != NULL;
    for (const struct weft_param *param = model->params; done && LISTED(param); param++)
        done = put(object, param->name, text_or_null(param->help));
    return done;
}

static bool explain_tables(cJSON *about, const struct weft_model *model)
{
    cJSON *object = cJSON_AddObjectToObject(about, "tables");
    bool done = object != NULL;
    for (const struct weft_table *table = model->tables; done && LISTED(table); table++) {
        cJSON *entry = cJSON_AddObjectToObject(object, table->name);
        done = put(entry, "columns", text_or_null(table->columns)) &&
               put(entry, "help", text_or_null(table->help));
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
        done = put(entry, "kind", text_or_null(kind_name(&measure->combine))) &&
               put(entry, "cumulative", cJSON_CreateBool(!measure->value)) &&
               put(entry, "help", text_or_null(measure->help)) &&
               (!is_map(measure) ||
                put(entry, "categories", text_or_null(measure->combine.categories)));
    }
    return done;
}

static bool explain_map(cJSON *about, const struct geography *geography)
{
    cJSON *object = cJSON_AddObjectToObject(about, "map");
    return put(object, "shape", text_or_null(geography->shape)) &&
           put(object, "width", count(geography->lattice.width)) &&
           put(object, "height", count(geography->lattice.height)) &&
           put(object, "stride", count(geography->lattice.stride));
}

/* What it takes to read the folder without the model. */
static bool put_about(cJSON *record, const struct plan *plan)
{
    const struct panel *panel = plan->panel;
    cJSON *about = cJSON_AddObjectToObject(record, "about");
    return put(about, "model", text_or_null(plan->model->help)) &&
           put(about, "stepped", cJSON_CreateBool(plan->layer.is_stepped)) &&
           explain_parameters(about, plan->model) && explain_tables(about, plan->model) &&
           explain_measures(about, panel) &&
           (!panel->maps || explain_map(about, &panel->geography));
}

static bool put_notes(cJSON *record, const struct weft_run *run)
{
    cJSON *list = cJSON_AddArrayToObject(record, "notes");
    bool done = list != NULL;
    for (size_t i = 0; done && i < run->note_count; i++)
        done = put(list, NULL, cJSON_CreateString(run->notes[i]));
    return done;
}

static cJSON *number_or_null(int32_t number)
{
    return number < 0 ? cJSON_CreateNull() : count((uint64_t)number);
}

static bool put_load(cJSON *list, uint32_t worker, const struct worker_load *load)
{
    cJSON *object = cJSON_CreateObject();
    return put(list, NULL, object) && put(object, "worker", count(worker)) &&
           put(object, "rank", count(load->rank)) &&
           put(object, "cpu", number_or_null(load->cpu)) &&
           put(object, "numa_node", number_or_null(load->node)) &&
           put(object, "lps", count(load->lps)) &&
           put(object, "processed_events", count(load->events)) &&
           put(object, "busy_seconds", real(load->busy_seconds));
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
    return put(object, "work", real(extent->work)) && put(object, "path", real(extent->path)) &&
           put(object, "parallelism", real(forecast_gain(extent->work, extent->path))) &&
           put(object, "busiest_lp_share", real(forecast_share(extent->busiest, extent->work)));
}

static bool put_speedups(cJSON *parent, const struct forecast *forecast)
{
    const double work = forecast->seconds.work;
    cJSON *list = cJSON_AddArrayToObject(parent, "speedups");
    bool done = list != NULL;
    for (uint32_t size = 0; done && size < FORECAST_SIZES; size++) {
        cJSON *object = cJSON_CreateObject();
        done = put(list, NULL, object) && put(object, "workers", count(forecast_workers(size))) &&
               put(object, "bound", real(forecast_gain(work, forecast->least[size]))) &&
               put(object, "simulated", real(forecast_gain(work, forecast->simulated[size])));
    }
    return done;
}

static bool put_forecast(cJSON *record, const struct forecast *forecast)
{
    cJSON *object = cJSON_AddObjectToObject(record, "critical_path");
    return put_extent(object, "count", &forecast->count) &&
           put_extent(object, "seconds", &forecast->seconds) &&
           put(object, "busiest_lp", count(forecast->busiest_lp)) &&
           put(object, "serial_seconds", real(forecast->serial_seconds)) &&
           put(object, "latency_seconds", real(FORECAST_LATENCY)) && put_speedups(object, forecast);
}

cJSON *record_begin(const struct weft_run *run, const struct plan *plan)
{
    cJSON *record = cJSON_CreateObject();
    if (put(record, "format", count(RECORD_FORMAT)) &&
        put(record, "version", cJSON_CreateString(WEFT_VERSION)) && put_model(record, run) &&
        put_parameters(record, run) && put_options(record, run) && put_tables(record, plan) &&
        put_about(record, plan) && put(record, "lps", count(plan->lps)) &&
        put(record, "memory_limit_bytes", count(plan->memory_limit)) &&
        put(record, "start_time", real(plan->start)))
        return record;
    cJSON_Delete(record);
    return NULL;
}

bool record_end(cJSON *record, const struct weft_run *run, const struct outcome *outcome)
{
    const struct weft_summary *summary = &run->summary;
    const double seconds = summary->run_seconds;
    const double rate = seconds > 0 ? (double)summary->committed_events / seconds : 0;
    return put(record, "end_time", real(summary->end_time)) &&
           put(record, "stop_reason", text_or_null(summary->stop_reason)) &&
           put(record, "error", text_or_null(run->status == WEFT_OK ? NULL : run->error.text)) &&
           put_notes(record, run) && put(record, "digest", cJSON_CreateString(summary->digest)) &&
           put(record, "kernel", text_or_null(summary->kernel)) &&
           put(record, "ranks", count(ranks_count(run->ranks))) &&
           put(record, "workers", count(summary->workers)) &&
           put(record, "mean_workers", real(round(100 * outcome->mean_workers) / 100)) &&
           put(record, "committed_events", count(summary->committed_events)) &&
           put(record, "processed_events", count(summary->processed_events)) &&
           put(record, "undone_events", count(outcome->undone_events)) &&
           put(record, "rollbacks", count(summary->rollbacks)) &&
           put(record, "cross_state_visits", count(summary->cross_state_visits)) &&
           put(record, "page_faults", count(summary->page_faults)) &&
           put(record, "rebinds", count(summary->rebinds)) &&
           put(record, "setup_seconds", real(summary->setup_seconds)) &&
           put(record, "run_seconds", real(seconds)) &&
           put(record, "balance_seconds", real(outcome->balance_seconds)) &&
           put(record, "events_per_second", real(rate)) &&
           put(record, "peak_rss_bytes", count(summary->peak_rss_bytes)) &&
           put_placement(record, outcome) &&
           (!outcome->forecast.is_made || put_forecast(record, &outcome->forecast));
}

char *record_print(const cJSON *record)
{
    char *text = cJSON_Print(record);
    for (char *bad = text; bad && (bad = encoding_find_bad_utf8(bad));)
        *bad = '?';
    return text;
}

const cJSON *record_tables(const cJSON *record)
{
    return cJSON_GetObjectItemCaseSensitive(record, "tables");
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
    return cJSON_IsNumber(cJSON_GetObjectItemCaseSensitive(json, "format")) &&
           cJSON_IsString(cJSON_GetObjectItemCaseSensitive(json, "version"));
}
