/* docs/tutorial.md shows the code that is in its files, and what its commands print. */
#include <stdlib.h>
#include <string.h>

#include <criterion/criterion.h>

#include "tests/support/command.h"
#include "tests/support/simulation.h"

TestSuite(tutorial, .init = enter_scratch);

/* The next block in that language, or NULL. `*rest` moves past it. */
static char *next_block(const char **rest, const char *language)
{
    const char *fence = text_of("\n```%s\n", language);
    const char *start = strstr(*rest, fence);
    if (!start)
        return NULL;
    start += strlen(fence);
    *rest = strstr(start, "```");
    cr_assert_not_null(*rest, "a block has no end: %s", start);
    return text_of("%.*s", (int)(*rest - start), start);
}

static const char *last_linked_file(const char *page, const char *end)
{
    static const char LINK[] = "](tutorial/";
    const char *name = NULL;
    for (const char *at = page; (at = strstr(at, LINK)) && at < end; at++)
        name = at + strlen(LINK);
    cr_assert_not_null(name, "code comes before any link to its file");
    return project_path(text_of("docs/tutorial/%.*s", (int)strcspn(name, ")"), name));
}

Test(tutorial, the_code_is_that_of_the_files)
{
    const char *page = read_file(project_path("docs/tutorial.md"));
    const char *rest = page;
    size_t count = 0;
    for (const char *code = NULL; (code = next_block(&rest, "c")); count++) {
        const char *file = last_linked_file(page, rest);
        cr_expect_not_null(strstr(read_file(file), code), "%s lacks:\n%s", file, code);
    }
    cr_expect_geq(count, 4);
}

/* Returns all that it printed, after a newline. */
static const char *run_line(const char *line)
{
    const struct finished finished = RUN_PROGRAM("sh", "-c", text_of("exec 2>&1; %s", line));
    cr_assert_eq(finished.status, 0, "'%s' failed:\n%s", line, finished.out);
    cr_expect_null(strstr(finished.out, "warning"), "'%s' warns:\n%s", line, finished.out);
    return text_of("\n%s", finished.out);
}

/* The lines that are shown must come in that order. Three dots stand for the rest of one. */
static const char *skip_to_end_of(const char *output, const char *line)
{
    const char *dots = strstr(line, "...");
    const char *wanted =
        dots ? text_of("\n%.*s", (int)(dots - line), line) : text_of("\n%s\n", line);
    const char *found = strstr(output, wanted);
    cr_assert_not_null(found, "the tutorial shows '%s', but the output goes on:%s", line, output);
    return found + strlen(wanted) - 1;
}

Test(tutorial, the_commands_print_what_is_shown)
{
    if (SLOWDOWN > 1)
        cr_skip_test("these runs take long, and other tests cover their parts");
    assert_status(RUN_PROGRAM("cp", "-r", project_path("docs/tutorial/."), "."), 0);
    setenv("PATH", text_of("%s:%s", build_path(""), getenv("PATH")), 1);
    const char *rest = read_file(project_path("docs/tutorial.md"));
    const char *output = "";
    size_t commands = 0;
    for (char *block = NULL; (block = next_block(&rest, "console"));) {
        for (const char *line = NULL; (line = strtok_r(block, "\n", &block));) {
            commands += *line == '$';
            output = *line == '$' ? run_line(line + 1) : skip_to_end_of(output, line);
        }
    }
    cr_expect_geq(commands, 10);
}
