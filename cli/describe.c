/* What models and options declare, as `weft describe` and `weft run --help` show it. */
#include <stdio.h>

#include "cli/catalogue.h"
#include "cli/commands.h"
#include "cli/print.h"
#include "engine/results/gauge.h"
#include "engine/run/declaration.h"
#include "engine/run/numeral.h"
#include "engine/run/run.h"
#include "engine/run/value.h"

enum { TERM_WIDTH = 22 };

static void start_with_help(struct message *text, const char *help)
{
    if (help && *help)
        message_add(text, "%s\n", help);
}

static void print_parameters(const struct weft_model *model, const void *defaults)
{
    if (LISTED(model->params))
        puts("\nParameters, with their defaults:");
    for (const struct weft_param *param = model->params; LISTED(param); param++) {
        struct message term = {0};
        struct message text = {0};
        message_add(&term, "%s=", param->name);
        value_format(param, defaults, &term);
        start_with_help(&text, param->help);
        message_add(&text, "(");
        value_describe(param, &text);
        message_add(&text, "%s)", param->kind == WEFT_PARAM_FILE ? "; none by default" : "");
        print_entry(TERM_WIDTH, term.text, text.text);
    }
}

static void describe_measure(const struct weft_measure *measure, struct message *text)
{
    const struct weft_combine *combine = &measure->combine;
    message_add(text, "(%s %s", kind_name(combine),
                has_frames(measure) ? "over time"
                : measure->value    ? "at each sample"
                                    : "since the start");
    if (is_map(measure))
        message_add(text, ", in %s.csv%s%s", measure->name, combine->categories ? "; from 0, " : "",
                    combine->categories ? combine->categories : "");
    if (is_picture(measure))
        message_add(text, ", in %s/*.png", measure->name);
    if (is_histogram(measure))
        message_add(text, ", in %s.csv; %u bin%s from %s to %s", measure->name, combine->bins,
                    combine->bins == 1 ? "" : "s", numeral_of_real(combine->low).text,
                    numeral_of_real(combine->high).text);
    message_add(text, "%s)", measure->optional ? "; only if --measure asks for it" : "");
}

static void print_measures(const struct weft_model *model)
{
    if (LISTED(model->measures))
        puts("\nMeasures, in measures.csv unless another file is named:");
    for (const struct weft_measure *measure = model->measures; LISTED(measure); measure++) {
        struct message text = {0};
        start_with_help(&text, measure->help);
        describe_measure(measure, &text);
        print_entry(TERM_WIDTH, measure->name, text.text);
    }
}

static void print_tables(const struct weft_model *model)
{
    if (LISTED(model->tables))
        puts("\nTables, with their columns:");
    for (const struct weft_table *table = model->tables; LISTED(table); table++) {
        struct message term = {0};
        struct message text = {0};
        message_add(&term, "%s.csv", table->name);
        start_with_help(&text, table->help);
        message_add(&text, "(%s)", table->columns);
        print_entry(TERM_WIDTH, term.text, text.text);
    }
}

static enum weft_status describe(const struct weft_run *run, const struct module *module)
{
    if (run->status != WEFT_OK) {
        complain("%s", weft_run_error(run));
        return run->status;
    }
    struct message title = {0};
    message_add(&title, "%s", run->model->name);
    if (run->model->help)
        message_add(&title, ": %s", run->model->help);
    print_wrapped(title.text);
    if (words_have(&module->imports, "weft_setup_space"))
        puts("\nA stepped model: --until and --every count ticks.");
    print_parameters(run->model, run->params);
    print_measures(run->model);
    print_tables(run->model);
    return finish_output();
}

enum weft_status describe_command(char *const *words)
{
    if (!words[0] || words[1])
        return complain("describe takes the name of one model; 'weft list' shows them");
    const struct module *module = NULL;
    const enum weft_status opening = catalogue_open(words[0], &module);
    if (opening != WEFT_OK)
        return opening;
    struct weft_run *run = weft_run_new(module->model);
    const enum weft_status status = run ? describe(run, module) : complain_of_memory();
    weft_run_free(run);
    return status;
}

static void print_option(const struct option_row *row, const struct options *defaults)
{
    const struct weft_param *value = &row->value;
    struct message term = {0};
    struct message text = {0};
    message_add(&term, "--%s %s", value->name, row->placeholder ? row->placeholder : "");
    message_add(&text, "%s", value->help);
    if (value->kind == WEFT_PARAM_CHOICE) {
        message_add(&text, " It is ");
        value_describe(value, &text);
        message_add(&text, ".");
    }
    if (row->automatic) {
        message_add(&text, " Default: %s.", row->automatic);
    } else if (value->kind != WEFT_PARAM_FLAG && value->kind != WEFT_PARAM_FILE) {
        message_add(&text, " Default: ");
        value_format(value, defaults, &text);
        message_add(&text, ".");
    }
    print_entry(TERM_WIDTH + 1, term.text, text.text);
}

void print_options(void)
{
    struct options defaults;
    options_reset(&defaults);
    puts("MODEL is a name from 'weft list', or your own .c or .so file.\n"
         "'weft describe MODEL' shows its parameters. MODEL may be left out if a config\n"
         "names it.\n\nOptions, as --name value or --name=value:");
    for (const struct option_row *row = option_rows; row->value.name; row++)
        print_option(row, &defaults);
    puts("\nExit status: 0 done; 1 the model failed; 2 bad usage or input; 3 out of memory\n"
         "or disk; 130 interrupted.");
}
