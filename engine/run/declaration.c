#include "engine/run/declaration.h"

#include <math.h>
#include <string.h>

#include "engine/results/formula.h"
#include "engine/results/gauge.h"
#include "engine/run/run.h"
#include "engine/run/value.h"

static const char name_rule[] = "a name has 1 to 64 letters, digits, underscores and dashes, and "
                                "does not begin with a dash";

bool declaration_name_is_valid(const char *name)
{
    const size_t length =
        strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-");
    return length > 0 && length <= MAX_NAME_LENGTH && name[length] == '\0' && name[0] != '-';
}

static const char *param_fault(const struct weft_model *model, const struct weft_param *param)
{
    if (!declaration_name_is_valid(param->name))
        return name_rule;
    for (const struct weft_param *earlier = model->params; earlier < param; earlier++)
        if (strcmp(earlier->name, param->name) == 0)
            return "it is listed twice; remove one";
    if (param->offset > model->params_size || param->size > model->params_size - param->offset)
        return "it lies beyond params_size; set that to the size of the parameter struct";
    return value_fault(param);
}

static const char *columns_fault(const char *columns)
{
    if (!columns || !*columns)
        return "it has no columns; name them, as in \"time,shop,sales\"";
    if (strpbrk(columns, "\";\t\r\n"))
        return "its columns' names must have no quotes, semicolons, tabs or line breaks";
    for (const char *column = columns;; column++) {
        const size_t length = strcspn(column, ",");
        if (length == 0)
            return "one of its columns has no name; remove the extra comma";
        if (looks_like_formula(column))
            return "a spreadsheet would run the name of a column as a formula; begin it with "
                   "none of = + - @";
        for (const char *earlier = columns; earlier < column; earlier += strcspn(earlier, ",") + 1)
            if (strncmp(earlier, column, length) == 0 && earlier[length] == ',')
                return "two of its columns have the same name; rename one";
        column += length;
        if (*column == '\0')
            return NULL;
    }
}

/* Letter case is ignored because some file systems ignore it. */
static bool is_reserved_table(const char *name)
{
    return strcasecmp(name, "measures") == 0 || strcasecmp(name, SITES_TABLE) == 0 ||
           strcasecmp(name, EDGES_TABLE) == 0;
}

static const char *table_fault(const struct weft_model *model, const struct weft_table *table)
{
    if (!declaration_name_is_valid(table->name))
        return name_rule;
    if (is_reserved_table(table->name))
        return "that name belongs to the table of measures, or to one for maps; choose another";
    for (const struct weft_table *earlier = model->tables; earlier < table; earlier++)
        if (strcasecmp(earlier->name, table->name) == 0)
            return "another table has that name; rename one";
    return columns_fault(table->columns);
}

static const char *bins_fault(const struct weft_combine *combine)
{
    _Static_assert(WEFT_MAX_BINS == 10000, "the message gives the limit");
    if (combine->bins < 1 || combine->bins > WEFT_MAX_BINS)
        return "a histogram has 1 to 10000 bins; write WEFT_HISTOGRAM(low, high, bins)";
    if (!isfinite(combine->low) || !isfinite(combine->high) || combine->low >= combine->high)
        return "a histogram's bounds must be finite, with the lower one first; write "
               "WEFT_HISTOGRAM(low, high, bins)";
    for (uint32_t bin = 1; bin <= combine->bins; bin++)
        if (!(bin_start(combine, bin) < bin_start(combine, bin + 1)))
            return "a double cannot tell the edges of its bins apart; use fewer bins, or bounds "
                   "nearer to 0";
    return NULL;
}

static const char *map_fault(const struct weft_measure *measure)
{
    const char *names = measure->combine.categories;
    if (!measure->value)
        return "a map asks each LP for its value; give it a `value` function";
    if (names &&
        (!*names || *names == '|' || strstr(names, "||") || strchr(names, '\0')[-1] == '|'))
        return "one of its categories has no name; write them as in WEFT_MAP_OF(\"empty|full\")";
    return NULL;
}

static const char *own_table_fault(const struct weft_model *model,
                                   const struct weft_measure *measure)
{
    bool is_taken = is_reserved_table(measure->name);
    for (const struct weft_table *table = model->tables; LISTED(table); table++)
        is_taken |= strcasecmp(table->name, measure->name) == 0;
    for (const struct weft_measure *earlier = model->measures; earlier < measure; earlier++)
        is_taken |= has_own_table(earlier) && strcasecmp(earlier->name, measure->name) == 0;
    if (is_taken)
        return "a histogram, a map or a picture is written as a table, and another table has that "
               "name; rename one";
    if (is_picture(measure))
        return measure->value ? NULL : "a picture needs a `value` function that calls weft_paint";
    return is_map(measure) ? map_fault(measure) : bins_fault(&measure->combine);
}

static const char *measure_fault(const struct weft_model *model, const struct weft_measure *measure)
{
    if (!declaration_name_is_valid(measure->name))
        return name_rule;
    if (strcmp(measure->name, "time") == 0 || strcmp(measure->name, "all") == 0 ||
        strcmp(measure->name, "none") == 0)
        return "the names time, all and none are reserved; choose another";
    for (const struct weft_measure *earlier = model->measures; earlier < measure; earlier++)
        if (strcmp(earlier->name, measure->name) == 0)
            return "another measure has that name; rename one";
    if ((unsigned)measure->combine.kind > WEFT_COMBINE_PICTURE)
        return "`combine` must be WEFT_SUM or one of the macros beside it in weft/results.h";
    if (measure->value && measure->combine.kind == WEFT_COMBINE_TIME_MEAN)
        return "a mean over time must see every change; leave `value` NULL, and call "
               "WEFT_OBSERVE when the level changes";
    return has_own_table(measure) ? own_table_fault(model, measure) : NULL;
}

static bool report(struct weft_run *run, const char *kind, const char *name, const char *fault)
{
    return !fault || run_fail(run, WEFT_MODEL_FAILED, "model %s, %s '%.80s': %s", run->model->name,
                              kind, name, fault);
}

bool declaration_check(struct weft_run *run)
{
    const struct weft_model *model = run->model;
    if (!model || !model->name)
        return run_fail(run, WEFT_MODEL_FAILED, "the model has no name; set `name`");
    if (!declaration_name_is_valid(model->name))
        return run_fail(run, WEFT_MODEL_FAILED, "model '%.80s': %s", model->name, name_rule);
    if (!model->handle && !model->setup)
        return run_fail(run, WEFT_MODEL_FAILED, "model %s has no event handler; set `handle`",
                        model->name);

    for (const struct weft_param *param = model->params; LISTED(param); param++)
        if (!report(run, "parameter", param->name, param_fault(model, param)))
            return false;
    for (const struct weft_table *table = model->tables; LISTED(table); table++)
        if (!report(run, "table", table->name, table_fault(model, table)))
            return false;
    for (const struct weft_measure *measure = model->measures; LISTED(measure); measure++)
        if (!report(run, "measure", measure->name, measure_fault(model, measure)))
            return false;
    return true;
}
