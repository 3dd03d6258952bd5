/* The programs in the manual compile without a warning, and run. */
#include <string.h>

#include <criterion/criterion.h>

#include "tests/support/command.h"
#include "tests/support/simulation.h"

TestSuite(manual, .init = enter_scratch);

static void copy_first_program(const char *page)
{
    char *code = strstr(read_file(project_path(page)), "```c\n");
    cr_assert_not_null(code);
    code += strlen("```c\n");
    write_bytes("example.c", code, (size_t)(strstr(code, "```") - code));
}

/* An outbreak in which each case causes two reaches 79.7% of a large population. */
Test(manual, the_model_in_the_readme_runs)
{
    if (SLOWDOWN > 1)
        cr_skip_test("eight million events take long, and other tests cover their parts");
    copy_first_program("README.md");
    const struct finished run = WEFT("run", "example.c", "--out", "run", "--quiet");
    assert_status(run, 0);
    cr_assert_str_empty(run.err, "%s", run.err);
    expect_contains(read_file("run/measures.csv"), "\n200,398");
}

Test(manual, the_model_runs)
{
    copy_first_program("docs/models.md");
    const struct finished run = WEFT("run", "example.c", "--until=50", "--out", "run", "--quiet");
    assert_status(run, 0);
    cr_assert_str_empty(run.err, "%s", run.err);
    expect_contains(read_file("run/shops.csv"), "\n999,");
    expect_contains(read_file("run/measures.csv"), "\n50,0.");
}

Test(manual, the_host_program_runs)
{
    if (SLOWDOWN > 1)
        cr_skip_test("the library needs the sanitizer's runtime");
    copy_first_program("docs/embedding.md");
    assert_status(RUN_PROGRAM("cc", "-Wall", "-Wextra", "-Werror", "-I", project_path("include"),
                              "example.c", build_path("libweft.so"),
                              text_of("-Wl,-rpath,%s", build_path("")), "-o", "example"),
                  0);
    assert_status(RUN_PROGRAM("./example"), 0);
}

Test(manual, the_agent_model_runs)
{
    copy_first_program("docs/agents.md");
    const struct finished run = WEFT("run", "example.c", "side=8", "--out", "run", "--quiet");
    assert_status(run, 0);
    cr_assert_str_empty(run.err, "%s", run.err);
    expect_contains(read_file("run/measures.csv"), "time,sheep\n0,64\n");
    expect_contains(read_file("run/deaths.csv"), "time,region,sheep\n");
}

Test(manual, the_stepped_model_runs)
{
    copy_first_program("docs/steps.md");
    const struct finished run = WEFT("run", "example.c", "--until=20", "--out", "run", "--quiet");
    assert_status(run, 0);
    cr_assert_str_empty(run.err, "%s", run.err);
    expect_contains(read_file("run/measures.csv"), "time,sheep\n0,500\n");
}
