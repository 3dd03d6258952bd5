#include "cli/sweep/manifest.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include <xxhash.h>

#include "cli/sweep/journal.h"
#include "engine/input/path_list.h"
#include "engine/module/files.h"
#include "engine/module/module.h"
#include "engine/run/json_file.h"
#include "engine/run/json_value.h"
#include "engine/run/value.h"

enum { SPELLED_ITEMS = 8, LISTED_FAILURES = 20, ROOM_FOR_THE_END = 256 << 10, NOTE_LENGTH = 1000 };

/* The keys that decide the results, in the order in which a difference is sought. */
static const char *const decisive[] = {"model",   "model_hash", "parameters", "swept",
                                       "options", "inputs",     "measures"};

struct hash_text {
    char text[17];
};

/* Empty for what is no readable plain file; a run says so if it minds. */
static struct hash_text hash_of_file(const char *path)
{
    struct hash_text spelled = {""};
    uint64_t hash = 0;
    if (file_hash(path, &hash))
        snprintf(spelled.text, sizeof spelled.text, "%016" PRIx64, hash);
    return spelled;
}

static bool put_hash(cJSON *parent, const char *key, const char *path)
{
    if (json_get(parent, key))
        return true;
    const struct hash_text hash = hash_of_file(path);
    return !*hash.text || json_put_text(parent, key, hash.text);
}

static bool put_inputs(cJSON *manifest, const struct design *design)
{
    cJSON *inputs = cJSON_AddObjectToObject(manifest, "inputs");
    bool done = inputs != NULL;
    for (uint32_t i = 0; i < design->axis_count; i++) {
        const struct values *axis = &design->axes[i];
        for (uint32_t value = 0; axis->param->kind == WEFT_PARAM_FILE && value < axis->count;
             value++)
            for (struct path_list list = {.rest = axis->texts[value]}; path_list_next(&list);)
                done = done && put_hash(inputs, list.path, list.path);
    }
    return done;
}

static bool put_parameters(cJSON *manifest, const struct design *design)
{
    cJSON *parameters = cJSON_AddObjectToObject(manifest, "parameters");
    cJSON *swept = cJSON_AddArrayToObject(manifest, "swept");
    bool done = parameters && swept;
    for (uint32_t i = 0; done && i < design->axis_count; i++) {
        const struct values *axis = &design->axes[i];
        done = json_put(parameters, axis->param->name,
                        cJSON_CreateStringArray(axis->texts, (int)axis->count)) &&
               (axis->count == 1 || json_put_text(swept, NULL, axis->param->name));
    }
    return done;
}

/* Only those that differ from their defaults, so that a release may add options. */
static bool put_options(cJSON *manifest, const struct options *options)
{
    cJSON *object = cJSON_AddObjectToObject(manifest, "options");
    bool done = object != NULL;
    struct options defaults;
    options_reset(&defaults);
    for (const struct option_row *row = option_rows; done && row->value.name; row++) {
        if (row->unrecorded || row->keeps_results || !options_given_at(options, row->value.offset))
            continue;
        struct message given = {0}, usual = {0};
        value_format(&row->value, options, &given);
        value_format(&row->value, &defaults, &usual);
        if (row->automatic || strcmp(given.text, usual.text) != 0)
            done = json_put_text(object, row->value.name, given.text);
    }
    return done;
}

static bool put_measures(cJSON *manifest, const struct design *design)
{
    cJSON *names = cJSON_AddArrayToObject(manifest, "measures");
    cJSON *about = cJSON_AddObjectToObject(manifest, "about");
    bool done = names && json_put_text(about, "model", design->base->model->help);
    cJSON *helps = cJSON_AddObjectToObject(about, "measures");
    for (uint32_t i = 0; done && i < design->measure_count; i++)
        done = json_put_text(names, NULL, design->measures[i]->name) &&
               json_put_text(helps, design->measures[i]->name, design->measures[i]->help);
    return done && helps;
}

static bool put_all(cJSON *manifest, const struct design *design)
{
    const struct weft_run *base = design->base;
    const char *file = base->module->path;
    int words = 0;
    while (design->words[words])
        words++;
    return json_put_count(manifest, "format", SWEEP_FORMAT) &&
           json_put_text(manifest, "version", WEFT_VERSION) &&
           json_put(manifest, "command",
                    cJSON_CreateStringArray((const char *const *)design->words, words)) &&
           json_put_text(manifest, "model", base->model->name) &&
           (!file || put_hash(manifest, "model_hash", file)) && put_parameters(manifest, design) &&
           put_options(manifest, &base->options) && put_inputs(manifest, design) &&
           put_measures(manifest, design) &&
           json_put_count(manifest, "settings", design->settings) &&
           json_put_count(manifest, "replications", design->replications);
}

/* It is printed and read back, to be what a later command will find in the file. */
cJSON *manifest_new(const struct design *design)
{
    cJSON *draft = cJSON_CreateObject(), *manifest = NULL;
    char *text = put_all(draft, design) ? json_print(draft) : NULL;
    if (text && strlen(text) > JSON_FILE_LIMIT - ROOM_FOR_THE_END)
        run_fail(design->base, WEFT_BAD_INPUT,
                 "the parameters' values take more than 768 KiB; give fewer, or shorter paths");
    else if (text)
        manifest = cJSON_Parse(text);
    if (!manifest)
        run_out_of_memory(design->base);
    cJSON_free(text);
    cJSON_Delete(draft);
    return manifest;
}

static bool put_excerpt(cJSON *parent, const char *key, const char *text)
{
    char excerpt[NOTE_LENGTH];
    snprintf(excerpt, sizeof excerpt, "%s", text);
    return json_put_text(parent, key, excerpt);
}

static bool put_failure(cJSON *list, const struct design *design, const struct result *result)
{
    if (!result)
        return false;
    cJSON *failure = cJSON_CreateObject();
    return json_put(list, NULL, failure) &&
           json_put_count(failure, "setting", result->setting + 1) &&
           json_put_count(failure, "replication", result->replication + 1) &&
           json_put_count(failure, "seed", design_seed(design, result->replication)) &&
           put_excerpt(failure, "error", result_text(result));
}

/* Every run reads them anew. */
static void note_changed_inputs(const cJSON *manifest, struct weft_run *base)
{
    const cJSON *input = NULL;
    cJSON_ArrayForEach(input, json_get(manifest, "inputs")) {
        const struct hash_text hash = hash_of_file(input->string);
        if (*hash.text && strcmp(hash.text, input->valuestring) != 0)
            run_note(base,
                     "the input file %.500s has changed during the sweep, so its runs may have "
                     "read different data; --force repeats them",
                     input->string);
    }
}

bool manifest_end(cJSON *manifest, const struct journal *journal, uint32_t rows)
{
    struct weft_run *base = journal->design->base;
    note_changed_inputs(manifest, base);
    cJSON *notes = cJSON_AddArrayToObject(manifest, "notes");
    cJSON *failures = cJSON_AddArrayToObject(manifest, "failures");
    bool done = notes && failures;
    for (size_t i = 0; done && i < base->note_count; i++)
        done = put_excerpt(notes, NULL, base->notes[i]);
    uint32_t failed = 0;
    for (uint32_t run = 0; done && run < rows; run++)
        if (journal->endings[run] != ENDED_WELL && failed++ < LISTED_FAILURES)
            done = put_failure(failures, journal->design, journal_read(journal, run));
    return (done && json_put_count(manifest, "runs", rows) &&
            json_put_count(manifest, "failed_runs", failed)) ||
           run_out_of_memory(base);
}

static bool is_same(const cJSON *one, const cJSON *other)
{
    return one == other || cJSON_Compare(one, other, true);
}

/* Of a list, a few items from the one at `first`. */
static void spell(const cJSON *value, int first, struct message *out)
{
    const bool is_list = cJSON_IsArray(value);
    const int count = is_list ? cJSON_GetArraySize(value) : value != NULL;
    if (count == 0)
        message_add(out, value ? "none" : "not given");
    for (int i = first; i < count && i < first + SPELLED_ITEMS; i++) {
        const char *text = cJSON_GetStringValue(is_list ? cJSON_GetArrayItem(value, i) : value);
        message_add(out, "%s%.200s", i > first ? "," : first ? "...," : "", text ? text : "?");
    }
    if (count > first + SPELLED_ITEMS)
        message_add(out, ",...");
}

static void contrast(const cJSON *there, const cJSON *here, struct message *how)
{
    int alike = 0;
    for (const cJSON *one = there ? there->child : NULL, *other = here ? here->child : NULL;
         one && other && is_same(one, other); one = one->next, other = other->next)
        alike++;
    const int first = alike < SPELLED_ITEMS ? 0 : alike - 1;
    spell(there, first, how);
    message_add(how, " there, and ");
    spell(here, first, how);
    message_add(how, " here");
}

/* The name of a member of either that the other lacks or has otherwise. */
static const char *odd_member(const cJSON *there, const cJSON *here)
{
    const cJSON *member = NULL;
    cJSON_ArrayForEach(member, here)
        if (!is_same(member, json_get(there, member->string)))
            return member->string;
    cJSON_ArrayForEach(member, there)
        if (member->string && !json_get(here, member->string))
            return member->string;
    return "?";
}

static void explain(const char *key, const cJSON *there, const cJSON *here, struct message *how)
{
    const char *name = cJSON_IsObject(here) ? odd_member(there, here) : key;
    if (strcmp(key, "model_hash") == 0) {
        message_add(how, "the model's file has changed");
    } else if (strcmp(key, "inputs") == 0) {
        message_add(how, "the input file %.1000s has changed", name);
    } else if (cJSON_IsObject(here)) {
        message_add(how, "%s%.80s is ", strcmp(key, "options") == 0 ? "--" : "", name);
        contrast(json_get(there, name), json_get(here, name), how);
    } else {
        message_add(how, strcmp(key, "model") == 0      ? "the model is "
                         : strcmp(key, "measures") == 0 ? "the measures are "
                                                        : "the order of the parameters is ");
        contrast(there, here, how);
    }
}

bool manifest_inherit(cJSON *manifest, const cJSON *earlier, struct weft_run *base)
{
    const char *version = cJSON_GetStringValue(json_get(earlier, "version"));
    if (!version || strcmp(version, WEFT_VERSION) == 0)
        return true;
    run_note(
        base,
        "the earlier runs are from Weft %.40s, whose results may differ from those of " WEFT_VERSION
        "; --force repeats them",
        version);
    return cJSON_SetValuestring(json_get(manifest, "version"), version) || run_out_of_memory(base);
}

bool manifest_differs(const cJSON *earlier, const cJSON *manifest, struct message *how)
{
    for (size_t i = 0; i < sizeof decisive / sizeof *decisive; i++) {
        const cJSON *there = json_get(earlier, decisive[i]),
                    *here = json_get(manifest, decisive[i]);
        if (!is_same(there, here)) {
            explain(decisive[i], there, here, how);
            return true;
        }
    }
    return false;
}

static uint64_t hash_of_text(const char *text, uint64_t seed)
{
    return text ? XXH3_64bits_withSeed(text, strlen(text), seed) : seed;
}

/* A text, or a list of texts, with its key. */
static uint64_t hash_of(const cJSON *item)
{
    uint64_t hash = hash_of_text(item->valuestring, hash_of_text(item->string, 0));
    for (const cJSON *part = item->child; part; part = part->next)
        hash = hash_of_text(part->valuestring, hash);
    return hash;
}

uint32_t manifest_hash(const cJSON *manifest)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < sizeof decisive / sizeof *decisive; i++) {
        const cJSON *item = json_get(manifest, decisive[i]);
        const cJSON *member = NULL;
        if (cJSON_IsObject(item)) {
            cJSON_ArrayForEach(member, item)
                hash += hash_of(member);
        } else if (item) {
            hash += hash_of(item);
        }
    }
    return (uint32_t)hash;
}
