#include "cli/arguments.h"

#include <stdio.h>
#include <string.h>

#include "cli/catalogue.h"
#include "cli/print.h"
#include "engine/run/config.h"
#include "engine/run/run.h"

enum argument_kind { ARGUMENT_WORD, ARGUMENT_PARAMETER, ARGUMENT_OPTION, ARGUMENT_CONFIG };

struct argument {
    enum argument_kind kind;
    char name[128];
    const char *value; /* all of a plain word; NULL if an option lacks one */
};

static bool is_option(const char *word)
{
    return strncmp(word, "--", 2) == 0;
}

static void split(const char *word, struct argument *argument)
{
    const size_t length = strcspn(word, "=");
    snprintf(argument->name, sizeof argument->name, "%.*s", (int)length, word);
    argument->value = word[length] ? word + length + 1 : NULL;
}

/* Takes one word, or two for an option and its value. False at the end. */
static bool take(char *const **words, struct argument *argument)
{
    const char *word = **words;
    if (!word)
        return false;
    ++*words;
    if (!is_option(word)) {
        split(word, argument);
        const bool is_parameter = argument->value && *word != '-' && !strchr(argument->name, '/');
        argument->kind = is_parameter ? ARGUMENT_PARAMETER : ARGUMENT_WORD;
        argument->value = argument->kind == ARGUMENT_WORD ? word : argument->value;
        return true;
    }

    split(word + 2, argument);
    argument->kind = strcmp(argument->name, "config") == 0 ? ARGUMENT_CONFIG : ARGUMENT_OPTION;
    if (argument->value)
        return true;
    const struct option_row *row = options_find(argument->name);
    const bool is_flag = row && row->value.kind == WEFT_PARAM_FLAG;
    if (!is_flag && **words && !is_option(**words))
        argument->value = *(*words)++;
    else if (is_flag || !row) /* the run refuses an unknown option, with a suggestion */
        argument->value = "true";
    return true;
}

/* Checks the form of the words, and finds the model's name and the last config among them. */
static enum weft_status survey(const char *command, char *const *words, const char **model,
                               const char **config)
{
    for (struct argument argument; take(&words, &argument);) {
        if (!argument.value)
            return complain("--%s needs a value, as in --%s %s", argument.name, argument.name,
                            options_find(argument.name)->placeholder);
        if (argument.kind == ARGUMENT_CONFIG)
            *config = argument.value;
        if (argument.kind != ARGUMENT_WORD)
            continue;
        if (argument.value[0] == '-' && (*model || !module_is_file(argument.value)))
            return complain("'%.80s' is not an option; options begin with two dashes, and 'weft "
                            "%s --help' lists them",
                            argument.value, command);
        if (*model)
            return complain("'%.80s' is out of place after the model '%.80s'; write a parameter as "
                            "name=value without spaces, and quote a value that has some",
                            argument.value, *model);
        *model = argument.value;
    }
    return WEFT_OK;
}

static enum weft_status module_of_config(const char *command, const char *path,
                                         const struct module **module)
{
    struct json_file file;
    struct message why = {0};
    if (!config_read(&file, path, &why))
        return complain_of(&why);
    struct message name = {0};
    config_model(&file, path, &name);
    enum weft_status status = WEFT_BAD_INPUT;
    if (!file.is_regular)
        complain("%s can be read only once; name the model, as in 'weft %s MODEL'", path, command);
    else if (!name.length)
        complain("%s names no model; name one, as in 'weft %s MODEL'", path, command);
    else
        status = catalogue_open(name.text, module);
    json_file_close(&file);
    return status;
}

static bool give_to_run(void *context, struct weft_run *run, bool is_option, const char *name,
                        const char *value)
{
    (void)context;
    return (is_option ? weft_run_option : weft_run_set)(run, name, value) == WEFT_OK;
}

static bool apply(struct weft_run *run, char *const *words, bool configs, argument_taker *taker,
                  void *context)
{
    bool done = true;
    for (struct argument argument; done && take(&words, &argument);)
        if (argument.kind != ARGUMENT_WORD && (argument.kind == ARGUMENT_CONFIG) == configs)
            done = taker(context, run, argument.kind != ARGUMENT_PARAMETER, argument.name,
                         argument.value);
    return done;
}

enum weft_status arguments_to_run(const char *command, char *const *words, struct weft_run **run)
{
    return arguments_to_taker(command, words, run, give_to_run, NULL);
}

enum weft_status arguments_to_taker(const char *command, char *const *words, struct weft_run **run,
                                    argument_taker *taker, void *context)
{
    *run = NULL;
    const char *name = NULL;
    const char *config = NULL;
    if (survey(command, words, &name, &config) != WEFT_OK)
        return WEFT_BAD_INPUT;
    if (!name && !config)
        return complain("no model is named; write 'weft %s MODEL' with one from 'weft list', or a "
                        ".c or .so file",
                        command);
    const struct module *module = NULL;
    const enum weft_status status =
        name ? catalogue_open(name, &module) : module_of_config(command, config, &module);
    if (status != WEFT_OK)
        return status;

    *run = module_new_run(module);
    if (!*run)
        return complain_of_memory();
    if (apply(*run, words, true, give_to_run, NULL) && apply(*run, words, false, taker, context))
        return WEFT_OK;
    complain("%s", weft_run_error(*run));
    return (*run)->status;
}
