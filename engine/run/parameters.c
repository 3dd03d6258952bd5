#include "engine/run/parameters.h"

#include <string.h>

#include "engine/run/declaration.h"
#include "engine/run/run.h"
#include "engine/run/suggest.h"
#include "engine/run/value.h"

bool parameters_create(struct weft_run *run)
{
    run->params = run_alloc(run, run->model->params_size);
    if (!run->params)
        return false;
    for (const struct weft_param *param = run->model->params; LISTED(param); param++)
        value_reset(param, run->params);
    return true;
}

const struct weft_param *parameters_find(const struct weft_model *model, const char *name)
{
    for (const struct weft_param *param = model->params; LISTED(param); param++)
        if (strcmp(param->name, name) == 0)
            return param;
    return NULL;
}

static bool refuse_unknown(struct weft_run *run, const char *name)
{
    const char *model = run->model->name;
    if (options_find(name))
        return run_fail(run, WEFT_BAD_INPUT, "%s has no parameter '%s'; use the option --%s", model,
                        name, name);
    struct suggestion suggestion = {.typed = name};
    for (const struct weft_param *param = run->model->params; LISTED(param); param++)
        suggestion_offer(&suggestion, param->name);
    return run_fail(run, WEFT_BAD_INPUT, "%s has no parameter '%.80s'; %s", model, name,
                    suggestion_advice(&suggestion));
}

bool parameters_set(struct weft_run *run, const char *name, const char *text)
{
    const struct weft_param *param = parameters_find(run->model, name);
    if (!param)
        return refuse_unknown(run, name);
    if (!text) {
        value_reset(param, run->params);
        return true;
    }
    struct message why = {0};
    const char *kept = run_copy(run, text);
    return kept && (value_parse(param, run->params, kept, &why) ||
                    run_fail(run, WEFT_BAD_INPUT, "%s: %s", name, why.text));
}
