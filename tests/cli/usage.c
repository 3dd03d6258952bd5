#include <criterion/criterion.h>

#include "engine/run/options.h"
#include "models/bundled.h"
#include "tests/support/command.h"

TestSuite(cli_usage, .init = enter_scratch);

static void expect_output(struct finished finished, const char *part)
{
    assert_status(finished, 0);
    expect_contains(finished.out, part);
    cr_expect_str_eq(finished.err, "");
}

static void expect_no_run(struct finished finished, const char *part)
{
    expect_refusal(finished, part);
    cr_expect(!file_exists("runs"));
}

Test(cli_usage, help_and_version)
{
    expect_output(WEFT("--version"), "weft " WEFT_VERSION "\n");
    expect_output(WEFT("--help"), "weft describe MODEL");
    expect_output(WEFT("--help"), ".c or .so file");
    expect_output(WEFT("run", "--help"), ".c or .so file");
    expect_output(WEFT("help", "list"), "Usage: weft list");
    expect_output(WEFT("describe", "-h"), "Usage: weft describe");
    expect_no_run(RUN_PROGRAM(build_path("weft")), "Usage:");
}

Test(cli_usage, every_option_is_in_the_help_and_in_the_manual)
{
    const struct finished help = WEFT("run", "phold", "--help");
    const char *manual = read_file(project_path("docs/command.md"));
    for (const struct option_row *row = option_rows; row->value.name; row++) {
        expect_output(help, text_of("  --%s ", row->value.name));
        expect_contains(manual, text_of("| `--%s", row->value.name));
    }
}

Test(cli_usage, every_model_is_listed_and_described_in_full)
{
    const struct finished list = WEFT("list");
    for (const struct weft_model *const *each = bundled_models; *each; each++) {
        const struct weft_model *model = *each;
        const struct finished described = WEFT("describe", model->name);
        expect_output(list, model->name);
        for (const struct weft_param *param = model->params; param && param->name; param++)
            expect_output(described, text_of("  %s=", param->name));
        for (const struct weft_table *table = model->tables; table && table->name; table++)
            expect_output(described, table->columns);
        for (const struct weft_measure *item = model->measures; item && item->name; item++)
            expect_output(described, text_of("  %s", item->name));
    }
}

Test(cli_usage, misspelt_names_get_suggestions)
{
    expect_no_run(WEFT("rnu"), "did you mean 'run'?");
    expect_no_run(WEFT("version"), "did you mean '--version'?");
    expect_no_run(WEFT("describe", "pold"), "did you mean 'phold'?");
    expect_no_run(WEFT("run", "projektion"), "did you mean 'projection'?");
    expect_no_run(WEFT("run", "phold", "remot=1"), "did you mean 'remote'?");
    expect_no_run(WEFT("run", "phold", "--treads", "2"), "did you mean '--threads'?");
    expect_no_run(WEFT("run", "phold", "--quite"), "did you mean '--quiet'?");
}

Test(cli_usage, misplaced_words_are_explained)
{
    expect_no_run(WEFT("list", "phold"), "no arguments");
    expect_no_run(WEFT("describe"), "one model");
    expect_no_run(WEFT("run"), "no model is named");
    expect_no_run(WEFT("run", "phold", "lps", "4"), "name=value");
    expect_no_run(WEFT("run", "phold", "-seed=4"), "two dashes");
    expect_no_run(WEFT("run", "phold", "--seed"), "--seed needs a value, as in --seed N");
    expect_no_run(WEFT("run", "phold", "--out", "--force"), "--out needs a value");
    expect_no_run(WEFT("run", "phold", "--until", "-5"), "-5 is before the start");
    write_file("c.json", "{}");
    expect_no_run(WEFT("run", "--config", "c.json"), "c.json names no model");
}

Test(cli_usage, lost_output_is_an_error)
{
    const struct finished finished =
        RUN_PROGRAM("sh", "-c", "exec \"$0\" list >&-", build_path("weft"));
    assert_status(finished, 3);
    expect_contains(finished.err, "standard output");
}
