#include "engine/run/parameters.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/input/path_list.h"
#include "engine/run/config.h"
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

/* Where the paths of a list start: in the folder of the config that is being read, if that is an
 * ordinary file. The config has put the folder in front of the first already. */
static struct path_list list_in(const struct weft_run *run, const char *text, char *folder)
{
    const size_t size = config_folder_size(run->place_file);
    if (size == 0)
        return (struct path_list){.rest = text};
    snprintf(folder, PATH_MAX, "%.*s", (int)size, run->place_file);
    return (struct path_list){.rest = text + (strncmp(text, folder, size) == 0 ? size : 0),
                              .folder = folder};
}

/* A list of files is kept with every path absolute, so that run.json repeats it from anywhere. */
static const char *keep_paths(struct weft_run *run, const char *text)
{
    char folder[PATH_MAX], absolute[PATH_MAX];
    struct path_list list = list_in(run, text, folder);
    if (!path_list_is_several(list))
        return run_copy(run, text);
    struct message paths = {0};
    while (path_list_next(&list)) {
        const bool resolved = *list.path != '/' && realpath(list.path, absolute);
        message_add(&paths, "%s%s", resolved ? absolute : list.path, list.rest ? "," : "");
    }
    return run_copy(run, paths.text);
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
    const char *kept = param->kind == WEFT_PARAM_FILE ? keep_paths(run, text) : run_copy(run, text);
    return kept && (value_parse(param, run->params, kept, &why) ||
                    run_fail(run, WEFT_BAD_INPUT, "%s: %s", name, why.text));
}
