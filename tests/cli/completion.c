/* The completion and the man page are read from the help. They must find all that it declares. */
#include <string.h>

#include <criterion/criterion.h>

#include "engine/run/options.h"
#include "models/bundled.h"
#include "tests/support/command.h"
#include "tests/support/simulation.h"

static void begin(void)
{
    if (SLOWDOWN > 1)
        cr_skip_test("these test scripts");
    enter_scratch();
}

TestSuite(cli_completion, .init = begin);

/* The offers for a line that ends at the cursor, each between spaces. */
static const char *offers(const char *line)
{
    const char *word = line + strlen(line);
    while (word > line && !strchr(" =", word[-1]))
        word--;
    static const char script[] = ". \"$0\"; COMP_LINE=$2 COMP_POINT=${#2}; _weft \"$1\" \"$3\"; "
                                 "printf ' %s ' \"${COMPREPLY[*]}\"";
    const struct finished finished =
        RUN_PROGRAM("bash", "-c", script, project_path("packaging/completion.bash"),
                    build_path("weft"), text_of("weft %s", line), word);
    assert_status(finished, 0);
    cr_expect_str_empty(finished.err, "%s", finished.err);
    return finished.out;
}

static void expect_offers(const char *line, const char *expected)
{
    const char *found = offers(line);
    cr_expect_str_eq(found, text_of(" %s ", expected), "'%s' offers '%s'", line, found);
}

static char *replaced(const char *text, char from, char to)
{
    char *copy = text_of("%s", text);
    for (char *at = copy; (at = strchr(at, from));)
        *at = to;
    return copy;
}

Test(cli_completion, offers_every_option_and_choice)
{
    const char *all = offers("run phold --");
    for (const struct option_row *row = option_rows; row->value.name; row++) {
        expect_contains(all, text_of(" --%s ", row->value.name));
        if (row->value.kind == WEFT_PARAM_CHOICE)
            expect_offers(text_of("run phold --%s ", row->value.name),
                          replaced(row->value.text, '|', ' '));
    }
    expect_offers("run --sync=s", "sequential shared-queue");
    expect_offers("verify phold --s", "--seed --sync --state");
    expect_offers("sweep phold --rep", "--replications");
    expect_offers("sweep phold --pin c", "compact");
    expect_offers("new m --", "--kind --help");
    expect_offers("new m --kind ", "events agents steps");
    expect_offers("topology map --p", "--path");
    expect_offers("run phold --seed ", "");
    expect_offers("nonsense ", "");
}

Test(cli_completion, offers_commands_models_and_parameters)
{
    expect_offers("r", "run report");
    expect_offers("help de", "describe");
    const char *models = offers("run --quiet --seed 2 ");
    for (const struct weft_model *const *model = bundled_models; *model; model++) {
        expect_contains(models, text_of(" %s ", (*model)->name));
        const char *params = offers(text_of("run --seed 2 %s ", (*model)->name));
        for (const struct weft_param *param = (*model)->params; param && param->name; param++) {
            expect_contains(params, text_of(" %s= ", param->name));
            if (param->kind == WEFT_PARAM_CHOICE)
                expect_offers(text_of("run %s %s=", (*model)->name, param->name),
                              replaced(param->text, '|', ' '));
        }
    }
    expect_offers("run demography scaled=", "true false");
    expect_offers("describe demography ", "");
}

Test(cli_completion, offers_files_and_what_is_in_them)
{
    assert_status(WEFT("new", "mine"), 0);
    write_file("mine.csv", "");
    expect_offers("run mi", "mine.c");
    expect_offers("run mine.c s", "shops= service=");
    expect_offers("run mine.c --measure queue,l", "queue,longest");
    expect_offers("run demography population=mine.cs", "mine.csv");
    expect_offers("run --config mine.cs", "mine.csv");
    expect_offers("topology mine.cs", "mine.csv");
    write_file("results/run.json", "");
    expect_offers("report r", "results");
}

static char *without_backslashes(char *text)
{
    char *end = text;
    for (const char *at = text; *at; at++)
        if (*at != '\\')
            *end++ = *at;
    *end = '\0';
    return text;
}

Test(cli_completion, the_man_page_has_every_command_and_option)
{
    const struct finished made =
        RUN_PROGRAM("sh", project_path("packaging/manual.sh"), build_path("weft"),
                    project_path("packaging/weft.1.in"));
    assert_status(made, 0);
    const char *page = without_backslashes(text_of("%s", made.out));
    expect_contains(page, "Weft " WEFT_VERSION);
    for (const struct option_row *row = option_rows; row->value.name; row++)
        expect_contains(page, text_of(".TP\nfB--%s", row->value.name));
    char *rest = text_of("%s", offers(""));
    for (const char *command = NULL; (command = strtok_r(rest, " ", &rest));)
        expect_contains(page, *command == '-' ? command : text_of(".SS \"weft %s", command));
}
