/* A config, for a model with a parameter of each kind. The run is never executed, so no file that
 * the config names is opened or written. */
#include <fcntl.h>
#include <math.h>
#include <string.h>

#include "engine/run/config.h"
#include "engine/run/run.h"
#include "engine/run/value.h"
#include "tests/fuzz/harness.h"

struct params {
    int32_t balance;
    uint64_t key;
    double rate, patience;
    bool open;
    int layout;
    const char *label, *prices;
};

static const struct weft_param params[] = {
    WEFT_INTEGER(struct params, balance, -5, -100, INT32_MAX, NULL),
    WEFT_INTEGER(struct params, key, 0, 0, (double)UINT64_MAX, NULL),
    WEFT_REAL(struct params, rate, 2.5, 0, 1000, NULL),
    WEFT_REAL(struct params, patience, INFINITY, -INFINITY, INFINITY, NULL),
    WEFT_FLAG(struct params, open, true, NULL),
    WEFT_CHOICE(struct params, layout, "ring|star|grid", NULL),
    WEFT_TEXT(struct params, label, "corner", NULL),
    WEFT_FILE(struct params, prices, NULL),
    {0},
};

static double number_of(struct weft_lp *lp)
{
    return lp->id;
}

static void handle(struct weft_lp *lp, const struct weft_event *event)
{
    fault("LP %u has an event of type %u", lp->id, event->type);
}

static const struct weft_model shop = {
    .name = "shop",
    .params = params,
    .params_size = sizeof(struct params),
    .measures = (const struct weft_measure[]){{"customers", number_of, WEFT_SUM, NULL, false},
                                              {"luck", number_of, WEFT_MEAN, NULL, true},
                                              {0}},
    .handle = handle,
};

/* What run.json would record must read back as itself. */
static void check_repeatable(const struct weft_run *run)
{
    for (const struct weft_param *param = params; param->kind != WEFT_PARAM_FILE; param++) {
        struct params again = {0};
        struct message first = {0}, second = {0}, why = {0};
        value_format(param, run->params, &first);
        MUST(value_parse(param, &again, first.text, &why));
        value_format(param, &again, &second);
        MUST(strcmp(first.text, second.text) == 0);
    }
}

static void find_model(const char *path)
{
    struct json_file file;
    struct message name = {0}, why = {0};
    MUST(json_file_read(&file, AT_FDCWD, path, &why));
    config_model(&file, path, &name);
    json_file_close(&file);
}

void fuzz(const struct input *input)
{
    struct weft_run *run = weft_run_new(&shop);
    MUST(run);
    const enum weft_status status = weft_run_load(run, input->files->path);
    check_outcome(input, status, weft_run_error(run));
    if (status == WEFT_OK) {
        check_repeatable(run);
        find_model(input->files->path);
    }
    weft_run_free(run);
}
