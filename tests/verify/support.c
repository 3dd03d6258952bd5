#include "tests/verify/support.h"

#include <string.h>

#include <criterion/criterion.h>

void write_suspect(const char *source, const char *definitions)
{
    write_file("suspect.c", text_of("%s\n%s", definitions,
                                    read_file(project_path(text_of("tests/verify/%s", source)))));
}

/* Of the line that ends with the name of the fault. */
static const char *source_of(const char *fault)
{
    const char *text = read_file("suspect.c");
    const char *mark = strstr(text, text_of("/* %s */\n", fault));
    cr_assert(mark, "no line is marked for %s", fault);
    uint32_t line = 1;
    for (; text < mark; text++)
        line += *text == '\n';
    return text_of("suspect.c:%u, in ", line);
}

const char *report_of(struct finished finished)
{
    assert_status(finished, 1);
    expect_contains(finished.out, "FAILED");
    return finished.err;
}

void expect_pass(struct finished finished, const char *part)
{
    assert_status(finished, 0);
    expect_contains(finished.out, " passes: ");
    expect_contains(finished.out, part);
}

void expect_breaches(const char *model, const struct breach *breaches, bool knows_lines)
{
    for (const struct breach *breach = breaches; HAS_TIME && breach->fault; breach++) {
        const char *report = REPORT(model, breach->fault, "--seed=1");
        expect_contains(report, "suspect breaks a rule");
        expect_contains(report, breach->cause);
        expect_contains(report, breach->where);
        expect_contains(report, "way out");
        if (knows_lines)
            expect_contains(report, source_of(breach->fault));
    }
}
