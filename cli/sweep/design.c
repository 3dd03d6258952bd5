#include "cli/sweep/design.h"

#include <string.h>

#include "cli/arguments.h"
#include "cli/print.h"
#include "engine/module/module.h"
#include "engine/results/gauge.h"
#include "engine/run/copies.h"
#include "engine/run/declaration.h"
#include "engine/run/measure_list.h"
#include "engine/run/value.h"

static bool take_replications(struct design *design, struct weft_run *run, const char *text)
{
    static const struct weft_param param =
        WEFT_INTEGER(struct design, replications, 1, 1, MAX_RUNS, NULL);
    struct message why = {0};
    if (strcmp(text, "true") == 0) /* what an option without a value comes as */
        return run_fail(run, WEFT_BAD_INPUT,
                        "--replications needs a value, as in --replications 10");
    return value_parse(&param, design, text, &why) ||
           run_fail(run, WEFT_BAD_INPUT, "--replications: %s", why.text);
}

static bool take_option(struct design *design, struct weft_run *run, const char *name,
                        const char *text)
{
    if (strcmp(name, "replications") == 0)
        return take_replications(design, run, text);
    if (strncmp(name, "rep", 3) == 0 && !options_find(name))
        return run_fail(run, WEFT_BAD_INPUT,
                        "there is no option --%.80s; did you mean --replications?", name);
    return weft_run_option(run, name, text) == WEFT_OK;
}

/* The parameter's axis, which is a new one at the end if it has none. NULL on failure. */
static struct values *axis_of(struct design *design, struct weft_run *run,
                              const struct weft_param *param)
{
    if (!design->axes) {
        size_t count = 0;
        for (const struct weft_param *each = run->model->params; LISTED(each); each++)
            count++;
        design->axes = run_alloc(run, count * sizeof *design->axes);
    }
    if (!design->axes)
        return NULL;
    for (uint32_t i = 0; i < design->axis_count; i++)
        if (design->axes[i].param == param)
            return &design->axes[i];
    return &design->axes[design->axis_count++];
}

static bool take(void *context, struct weft_run *run, bool is_option, const char *name,
                 const char *text)
{
    struct design *design = context;
    if (is_option)
        return take_option(design, run, name, text);
    struct values values;
    if (run->status != WEFT_OK || !values_parse(&values, run, name, text))
        return false;
    struct values *axis = axis_of(design, run, values.param);
    if (axis)
        *axis = values;
    return axis != NULL;
}

static bool add_if_configured(struct design *design, const struct weft_param *param, void *defaults)
{
    struct weft_run *base = design->base;
    struct message given = {0}, usual = {0};
    value_reset(param, defaults);
    value_format(param, defaults, &usual);
    value_format(param, base->params, &given);
    if (strcmp(given.text, usual.text) == 0)
        return true;
    struct values *axis = axis_of(design, base, param);
    if (!axis || axis->param)
        return axis != NULL;
    *axis = (struct values){param, run_alloc(base, sizeof *axis->texts), 1};
    if (axis->texts)
        axis->texts[0] = run_copy(base, given.text);
    return base->status == WEFT_OK;
}

static bool add_configured(struct design *design)
{
    struct weft_run *base = design->base;
    design->typed_axes = design->axis_count;
    void *defaults = run_alloc(base, base->model->params_size);
    bool done = defaults != NULL;
    for (const struct weft_param *param = base->model->params; done && LISTED(param); param++)
        done = add_if_configured(design, param, defaults);
    return done && (copies_inputs_last(base) ||
                    run_fail(base, WEFT_BAD_INPUT,
                             "the config names an input that can be read only once, and every run "
                             "needs it; save it to a file"));
}

static bool check_options(struct weft_run *base)
{
    return !base->options.critical_path ||
           run_fail(base, WEFT_BAD_INPUT,
                    "--critical-path measures one run, and a sweep has many; use 'weft run'");
}

static bool count_settings(struct design *design)
{
    uint64_t settings = 1;
    for (uint32_t i = 0; i < design->axis_count; i++) {
        settings *= design->axes[i].count;
        if (settings > MAX_SETTINGS)
            return run_fail(design->base, WEFT_BAD_INPUT,
                            "%s: with its values there are more than 100,000 settings; give fewer",
                            design->axes[i].param->name);
    }
    design->settings = (uint32_t)settings;
    return settings * design->replications <= MAX_RUNS ||
           run_fail(design->base, WEFT_BAD_INPUT,
                    "--replications: %u for each of %u settings is more than 10 million runs; give "
                    "fewer",
                    design->replications, design->settings);
}

static bool list_measures(struct design *design)
{
    struct weft_run *base = design->base;
    size_t count = 0;
    for (const struct weft_measure *each = base->model->measures; LISTED(each); each++)
        count++;
    design->measures = run_alloc(base, count * sizeof(void *));
    if (!design->measures)
        return false;
    for (const struct weft_measure *each = base->model->measures; LISTED(each); each++)
        if (measure_list_includes(base->options.measure, each) && !has_own_table(each))
            design->measures[design->measure_count++] = each;
    return true;
}

enum weft_status design_read(struct design *design, char *const *words)
{
    *design = (struct design){.words = words, .replications = 1};
    const enum weft_status status = arguments_to_taker("sweep", words, &design->base, take, design);
    if (status != WEFT_OK)
        return status;
    if (design->base->status != WEFT_OK || !check_options(design->base) ||
        !add_configured(design) || !count_settings(design) || !list_measures(design))
        complain("%s", weft_run_error(design->base));
    return design->base->status;
}

const char *design_value(const struct design *design, uint32_t setting, uint32_t axis)
{
    for (uint32_t later = axis + 1; later < design->axis_count; later++)
        setting /= design->axes[later].count;
    return design->axes[axis].texts[setting % design->axes[axis].count];
}

void design_describe(const struct design *design, uint32_t setting, struct message *out)
{
    const char *space = "";
    for (uint32_t i = 0; i < design->axis_count; i++) {
        if (design->axes[i].count == 1)
            continue;
        message_add(out, "%s%s=%.200s", space, design->axes[i].param->name,
                    design_value(design, setting, i));
        space = " ";
    }
}

/* Each step of a round is one to one on 31 bits. The keys are SplitMix64's, from --seed. */
uint32_t design_seed(const struct design *design, uint32_t replication)
{
    enum { ROUNDS = 4, MASK = INT32_MAX };
    uint32_t seed = replication;
    for (uint64_t round = 1; round <= ROUNDS; round++) {
        uint64_t key = design->base->options.seed + round * 0x9E3779B97F4A7C15;
        key = (key ^ key >> 30) * 0xBF58476D1CE4E5B9;
        key = (key ^ key >> 27) * 0x94D049BB133111EB;
        seed = (seed + (uint32_t)(key >> 32)) * 0x2C1B3C6DU & MASK;
        seed ^= seed >> 15;
    }
    return seed;
}

struct weft_run *design_new_run(const struct design *design, uint32_t setting, uint32_t replication)
{
    const struct weft_run *base = design->base;
    struct weft_run *run = module_new_run(base->module);
    if (!run || run->status != WEFT_OK)
        return run;
    memcpy(run->params, base->params, base->model->params_size);
    run->options = base->options;
    run->options.out = NULL;
    run->options.seed = design_seed(design, replication);
    for (uint32_t i = 0; i < design->typed_axes; i++)
        weft_run_set(run, design->axes[i].param->name, design_value(design, setting, i));
    return run;
}
