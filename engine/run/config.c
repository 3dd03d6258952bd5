#include "engine/run/config.h"

#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>

#include "engine/input/encoding.h"
#include "engine/module/module.h"
#include "engine/run/json_value.h"
#include "engine/run/numeral.h"
#include "engine/run/parameters.h"
#include "engine/run/record.h"
#include "engine/run/run.h"
#include "engine/run/shortage.h"
#include "engine/run/suggest.h"

struct config {
    struct weft_run *run;
    const char *path;
    struct json_file file;
    bool is_record;
};

/* Makes errors point at the member's line, and refuses it if its name came before. */
static bool enter(const struct config *config, const cJSON *object, const cJSON *member)
{
    config->run->place_line = json_file_line(&config->file, member);
    return json_get(object, member->string) == member ||
           run_fail(config->run, WEFT_BAD_INPUT, "\"%.80s\" is given twice; remove one",
                    member->string);
}

/* The value as it would stand on a command line. A list of texts is joined with commas. */
static bool spell(const cJSON *value, bool may_be_list, struct message *text)
{
    if (cJSON_IsString(value)) {
        message_add(text, "%s", value->valuestring);
    } else if (cJSON_IsBool(value)) {
        message_add(text, "%s", cJSON_IsTrue(value) ? "true" : "false");
    } else if (cJSON_IsNumber(value) && isfinite(value->valuedouble)) {
        /* A number this large may have been rounded. With an exponent, it is no integer's text. */
        message_add(text, "%s", numeral_of_real(value->valuedouble).text);
        if (fabs(value->valuedouble) >= EXACT_INTEGER_LIMIT && !strchr(text->text, 'e'))
            message_add(text, "e0");
    } else if (cJSON_IsArray(value) && may_be_list) {
        for (const cJSON *item = value->child; item; item = item->next) {
            if (!cJSON_IsString(item))
                return false;
            message_add(text, "%s%s", item == value->child ? "" : ",", item->valuestring);
        }
    } else {
        return false;
    }
    return true;
}

size_t config_folder_size(const char *path)
{
    const char *slash = path ? strrchr(path, '/') : NULL;
    struct stat status;
    if (!slash || strncmp(path, "/dev/", 5) == 0 || stat(path, &status) != 0 ||
        !S_ISREG(status.st_mode))
        return 0;
    return (size_t)(slash + 1 - path);
}

/* A relative path starts from the config's folder, so that the two can move together. */
static void add_folder(const char *config, const cJSON *value, struct message *text)
{
    const char *path = cJSON_GetStringValue(value);
    if (path && *path && *path != '/')
        message_add(text, "%.*s", (int)config_folder_size(config), config);
}

static bool apply(const struct config *config, const cJSON *member, bool is_option)
{
    struct weft_run *run = config->run;
    const char *name = member->string;
    bool (*const set)(struct weft_run *, const char *, const char *) =
        is_option ? options_set : parameters_set;
    const struct option_row *row = is_option ? options_find(name) : NULL;
    const struct weft_param *param = is_option ? NULL : parameters_find(run->model, name);
    if (row)
        param = &row->value;
    if (!param || cJSON_IsNull(member))
        return set(run, name, NULL);

    struct message text = {0};
    if (param->kind == WEFT_PARAM_FILE)
        add_folder(config->path, member, &text);
    if (!spell(member, param->kind == WEFT_PARAM_TEXT, &text))
        return run_fail(run, WEFT_BAD_INPUT,
                        "%s: give one finite number, a text in quotes, true, false or null", name);
    if (text.length == MESSAGE_SIZE - 1)
        return run_fail(run, WEFT_BAD_INPUT, "%s: the value is too long; keep it under %d bytes",
                        name, MESSAGE_SIZE - 1);
    return set(run, name, text.text);
}

static bool apply_section(const struct config *config, const cJSON *section, bool is_option)
{
    if (!cJSON_IsObject(section) && !cJSON_IsNull(section))
        return run_fail(config->run, WEFT_BAD_INPUT,
                        "\"%s\" must be an object, as in {\"name\": value}", section->string);
    for (const cJSON *member = section->child; member; member = member->next)
        if (!enter(config, section, member) || !apply(config, member, is_option))
            return false;
    return true;
}

static bool check_model(struct weft_run *run, const cJSON *member)
{
    const char *name = cJSON_GetStringValue(member);
    if (!name)
        return run_fail(run, WEFT_BAD_INPUT, "\"model\" must be a name in quotes");
    const bool is_from_file = run->module && run->module->path;
    return strcmp(name, run->model->name) == 0 || (is_from_file && module_is_file(name)) ||
           run_fail(
               run, WEFT_BAD_INPUT,
               "this config is for the model '%.80s', not %s; run that one, or remove the line",
               name, run->model->name);
}

static bool refuse_unknown(struct weft_run *run, const char *key)
{
    if (parameters_find(run->model, key) || options_find(key))
        return run_fail(run, WEFT_BAD_INPUT, "\"%s\" is out of place; put it inside \"%s\": {...}",
                        key, parameters_find(run->model, key) ? "parameters" : "options");
    struct suggestion suggestion = {.typed = key};
    suggestion_offer(&suggestion, "model");
    suggestion_offer(&suggestion, "parameters");
    suggestion_offer(&suggestion, "options");
    return run_fail(run, WEFT_BAD_INPUT, "a config has no key \"%.80s\"; %s", key,
                    suggestion_advice(&suggestion));
}

static bool apply_key(const struct config *config, const cJSON *member)
{
    const cJSON *root = config->file.root;
    const char *key = member->string;
    if (strcmp(key, "parameters") == 0 || strcmp(key, "options") == 0)
        return enter(config, root, member) &&
               apply_section(config, member, strcmp(key, "options") == 0);
    if (strcmp(key, "model") == 0)
        return enter(config, root, member) && check_model(config->run, member);
    if (strcmp(key, "model_file") == 0)
        return enter(config, root, member) &&
               (cJSON_IsString(member) ||
                run_fail(config->run, WEFT_BAD_INPUT, "\"model_file\" must be a path in quotes"));
    if (strcmp(key, "format") == 0)
        return enter(config, root, member);
    if (config->is_record)
        return true;
    return enter(config, root, member) && refuse_unknown(config->run, key);
}

static bool check_kind(const struct json_file *file, const char *path, struct message *why)
{
    if (!cJSON_IsObject(file->root))
        message_add(why, "%s:1: a config is an object, as in {\"parameters\": {}, \"options\": {}}",
                    path);
    else if (record_is_recognised(file->root) && json_get(file->root, "swept"))
        message_add(why,
                    "%s:1: this describes a sweep, and is no config; repeat the sweep with the "
                    "words in its \"command\"",
                    path);
    else
        return true;
    return false;
}

bool config_read(struct json_file *file, const char *path, struct message *why)
{
    if (!json_file_read(file, AT_FDCWD, path, why))
        return false;
    if (json_file_check_format(file, path, RECORD_FORMAT, why) && check_kind(file, path, why))
        return true;
    json_file_close(file);
    return false;
}

bool config_load(struct weft_run *run, const char *path)
{
    struct config config = {.run = run, .path = path};
    struct message why = {0};
    if (!config_read(&config.file, path, &why))
        return run_fail(run, message_status(&why), "%s", why.text);

    config.is_record = record_is_recognised(config.file.root);
    run->place_file = path;
    bool applied = true;
    for (const cJSON *member = config.file.root->child; applied && member; member = member->next)
        applied = apply_key(&config, member);
    run->place_file = NULL;
    encoding_make_printable(run->error.text);
    json_file_close(&config.file);
    return applied;
}

void config_model(const struct json_file *file, const char *path, struct message *name)
{
    const cJSON *model_file = json_get(file->root, "model_file");
    const cJSON *member = cJSON_IsString(model_file) ? model_file : json_get(file->root, "model");
    const char *text = cJSON_GetStringValue(member);
    if (!text)
        return;
    if (member == model_file || module_is_file(text))
        add_folder(path, member, name);
    message_add(name, "%s", text);
}
