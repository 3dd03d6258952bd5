/* Models in files, and twins. */
#include <dlfcn.h>
#include <glob.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <criterion/criterion.h>

#include "engine/module/cache.h"
#include "engine/module/module.h"
#include "engine/module/recipe.h"
#include "engine/module/tools.h"
#include "models/bundled.h"
#include "tests/support/command.h"
#include "tests/support/simulation.h"

extern const struct weft_model scribble_model;

TestSuite(module, .init = enter_scratch);

/* One LP with one event, in which `body` runs with `long *x` for its state. Then x is its row. */
static void write_model(const char *path, const char *head, const char *body)
{
    write_file(path, text_of("#include <weft/weft.h>\n%s\n"
                             "static void init(struct weft_lp *lp)\n"
                             "{ weft_send(lp, 0, 1, 0, NULL, 0); }\n"
                             "static void handle(struct weft_lp *lp, const struct weft_event *e)\n"
                             "{ long *x = lp->state; %s; WEFT_ROW(lp, 0, *x); }\n"
                             "WEFT_MODEL(tiny_model) = {.name = \"tiny\", .state_size = 16,\n"
                             ".tables = (const struct weft_table[]){{\"t\", \"x\", \"\"}, {0}},\n"
                             ".init = init, .handle = handle};\n",
                             head, body));
}

static void expect_row(struct finished finished, const char *folder, int row)
{
    assert_status(finished, 0);
    cr_expect_str_eq(read_file(text_of("%s/t.csv", folder)), text_of("x\n%d\n", row));
}

#define EXPECT_RUN(row, ...) \
    expect_row(WEFT("run", __VA_ARGS__, "--out=o", "--force", "--until=2"), "o", row)

static size_t count_files(const char *pattern)
{
    glob_t found = {0};
    glob(pattern, 0, NULL, &found);
    const size_t count = found.gl_pathc;
    globfree(&found);
    return count;
}

static void use_compiler(const char *name)
{
    if (!*tool_find(name).text)
        cr_skip_test("%s is not installed", name);
    setenv("CC", name, 1);
}

static void check_undo(const struct module *module)
{
    cr_assert_null(module->twin_fault, "%s", module->twin_fault);
    const struct result oracle = run_model(module->model, "--until=300 --sync=sequential");
    cr_assert_eq(oracle.status, WEFT_OK, "%s", oracle.error);
    struct weft_run *run = module_new_run(module);
    const char *const options[][2] = {{"until", "300"},
                                      {"sync", "optimistic"},
                                      {"threads", "2"},
                                      {"state", "undo"},
                                      {"shake", "true"}};
    for (size_t i = 0; i < sizeof options / sizeof *options; i++)
        weft_run_option(run, options[i][0], options[i][1]);
    const struct result result = complete_run(run);
    assert_same_result(oracle, result, "undo");
    cr_expect(result.summary.rollbacks > 500, "%lu", result.summary.rollbacks);
}

static void check_compiler(const char *name)
{
    use_compiler(name);
    struct message why = {0};
    struct module *module = module_open(project_path("tests/module/scribble_model.c"), &why);
    cr_assert_not_null(module, "%s", why.text);
    cr_expect(words_have(&module->imports, "qsort") && words_have(&module->imports, "weft_send"));
    check_undo(module);
    module_close(module);

    write_model("asm.c", "", "__asm__ volatile(\"nop\" ::: \"memory\")");
    expect_refusal(WEFT("run", "asm.c", "--state=undo"), "it has inline assembly");

    /* Were the name taken for a file of options, there would be such a file. */
    write_file("m.c", "--no-such-option");
    write_model("@m.c", "", "*x = 6");
    EXPECT_RUN(6, "@m.c", "--state=undo");
}

Test(module, gcc_reports_every_store)
{
    check_compiler("gcc");
    write_model("z.c", "", "*(_Complex double *)x *= lp->now");
    expect_refusal(WEFT("run", "z.c", "--state=undo"), "complex numbers");
}

Test(module, clang_reports_every_store)
{
    check_compiler("clang");
}

Test(module, a_linked_twin_reports_every_store)
{
    struct module *module = module_of_linked(linked_twins, &scribble_model);
    check_undo(module);
    module_close(module);
    for (const struct weft_model *const *model = bundled_models; *model; model++) {
        module = module_of_linked(linked_twins, *model);
        cr_expect(module->twin && module->twin != *model && !module->twin_fault);
        cr_expect_str_eq(module->twin->name, (*model)->name);
        module_close(module);
    }
}

Test(module, every_new_name_in_the_recipe_is_exported)
{
    struct words options = {0};
    recipe_renamings(&options);
    cr_assert(options.count > 0);
    for (size_t i = 0; i < options.count; i++)
        cr_expect(dlsym(RTLD_DEFAULT, strrchr(options.items[i], '=') + 1), "%s", options.items[i]);
    words_free(&options);
    cr_expect_null(dlsym(RTLD_DEFAULT, "module_open"));
}

Test(module, what_cannot_be_undone_is_copied)
{
    write_model("scan.c", "#include <stdio.h>", "sscanf(\"42\", \"%ld\", x)");
    expect_refusal(WEFT("run", "scan.c", "--state=undo"), "it calls sscanf, whose stores cannot");
    EXPECT_RUN(42, "scan.c", "--sync=optimistic", "--shake");

    setenv("OBJCOPY", "false", 1);
    write_model("m.c", "", "*x = 1");
    expect_refusal(WEFT("run", "m.c", "--state=undo"), "could not be compiled to report");
    EXPECT_RUN(1, "m.c", "--sync=optimistic", "--shake");
}

/* Whether the compiler has run since the last call. */
static bool has_compiled(void)
{
    return unlink("compiled") == 0;
}

static void write_compiler(const char *comment)
{
    write_file("my cc", text_of("#!/bin/sh\n# %s\n: >compiled\nexec cc \"$@\"\n", comment));
    cr_assert(chmod("my cc", 0700) == 0);
    setenv("CC", "./my cc", 1);
}

Test(module, the_cache_follows_sources_headers_and_the_compiler)
{
    write_compiler("one");
    write_file("a $b#.h", "#define X 1\n");
    write_model("m.c", "#include \"a $b#.h\"", "*x = X");
    EXPECT_RUN(1, "m.c");
    cr_expect(has_compiled());
    EXPECT_RUN(1, "m.c");
    cr_expect(!has_compiled());
    write_file("a $b#.h", "#define X 2\n");
    EXPECT_RUN(2, "m.c");
    write_model("m.c", "#include \"a $b#.h\"", "*x =-X");
    EXPECT_RUN(-2, "m.c");
    cr_expect(has_compiled());
    write_compiler("another");
    EXPECT_RUN(-2, "m.c");
    cr_expect(has_compiled());

    RUN_PROGRAM("sh", "-c", "truncate -s 2000 .cache/weft/models/*/twin.so");
    EXPECT_RUN(-2, "m.c", "--state=undo");
    cr_expect(has_compiled());
}

Test(module, the_cache_follows_files_of_flags)
{
    setenv("CC", "cc @flags", 1);
    write_file("flags", "@more\n");
    write_model("m.c", "", "*x = X");
    for (int x = 1; x <= 2; x++) {
        write_file("more", text_of("-DX=%d\n", x));
        EXPECT_RUN(x, "m.c");
    }
}

/* The pipe ends when the last program that the compiler started has gone. */
Test(module, an_interrupt_ends_the_compilers_and_leaves_no_folder)
{
    int ends[2];
    cr_assert(pipe(ends) == 0);
    write_file("slow", text_of("#!/bin/bash\nsleep 600 &\necho >&%d\nwait\n", ends[1]));
    cr_assert(chmod("slow", 0700) == 0);
    setenv("CC", "./slow", 1);
    write_model("m.c", "", "");
    const struct process process = START_WEFT("run", "m.c");
    close(ends[1]);
    char byte = 0;
    cr_assert(read(ends[0], &byte, 1) == 1);
    kill(process.id, SIGTERM);
    assert_status(await_program(process), 130);
    while (read(ends[0], &byte, 1) > 0)
        ;
    cr_expect_eq(count_files(".cache/weft/models/*"), 0);
}

Test(module, runs_at_once_share_a_bounded_cache)
{
    for (int i = 0; i < CACHE_CAPACITY + 5; i++)
        write_file(text_of(".cache/weft/models/weft-%d/work/0.o", i), "left by an interruption");
    cr_assert(chmod(".cache/weft", 0700) == 0 && chmod(".cache/weft/models", 0700) == 0);
    write_model("m.c", "", "*x = 3");
    struct process runs[3];
    for (int i = 0; i < 3; i++)
        runs[i] = START_WEFT("run", "m.c", "--until=2", "--state=undo", text_of("--out=%d", i));
    for (int i = 0; i < 3; i++)
        expect_row(await_program(runs[i]), text_of("%d", i), 3);
    cr_expect(count_files(".cache/weft/models/*") <= CACHE_CAPACITY);
    cr_expect_eq(count_files(".cache/weft/models/*/plain.so"), 1);
}

Test(module, a_cache_that_others_can_write_is_passed_over)
{
    cr_assert(mkdir(".cache", 0700) == 0 && mkdir(".cache/weft", 0700) == 0 &&
              chmod(".cache/weft", 0777) == 0 && mkdir("tmp", 0700) == 0);
    setenv("TMPDIR", "tmp", 1);
    write_model("m.c", "", "*x = 4");
    EXPECT_RUN(4, "m.c", "--state=undo");
    cr_expect_eq(count_files(".cache/weft/models/*") + count_files("tmp/*"), 0);
}

Test(module, odd_paths_work_and_a_record_repeats_the_run)
{
    const char *path = "-a 'b\" $(touch c)/\303\251=1.c";
    write_model(path, "", "*x = 5");
    expect_row(WEFT("run", path, "--until=2", "--state=undo"), "runs/tiny-1", 5);
    cr_expect(!file_exists("c"));
    cr_expect_eq(count_files(".cache/weft/models/*.inputs"), 1);
    write_file("configs/c.json", "{\"model\": \"../m.so\"}");
    RUN_PROGRAM("sh", "-c", "cp .cache/weft/models/*/plain.so m.so");
    EXPECT_RUN(5, "--config", "configs/c.json", "--sync=optimistic");
    expect_refusal(WEFT("run", "m.so", "--state=undo"), "its .c file");

    cr_assert(chdir("runs") == 0);
    EXPECT_RUN(5, "--config", "tiny-1/run.json");
}

Test(module, a_folder_beside_the_file_counts_if_the_model_includes_from_it)
{
    write_file("m/part.h", "long step(void);\n"); /* libc has a function of that name too */
    write_file("m/part.c", "#include \"part.h\"\nlong step(void) { return 7; }\n");
    write_model("m.c", "#include \"m/part.h\"", "*x = step()");
    EXPECT_RUN(7, "m.c", "--state=undo");
    write_file("n/old.c", "not C");
    write_model("n.c", "", "int idle; *x = 8");
    const struct finished finished = WEFT("describe", "n.c");
    assert_status(finished, 0);
    const char *warning = strstr(finished.err, "warning:");
    cr_expect(warning && !strstr(warning + 1, "warning:"), "%s", finished.err);
}

static void write_library(const char *text)
{
    write_file("lib.c", text_of("#include <weft/model.h>\n%s\n", text));
    assert_status(RUN_PROGRAM("cc", "-shared", "-fPIC", text_of("-I%s", project_path("include")),
                              "lib.c", "-o", "lib.so"),
                  0);
}

Test(module, faults_of_a_file_are_explained)
{
    expect_refusal(WEFT("run", "absent.c"), "cannot read the model absent.c: No such file");
    expect_refusal(WEFT("run", "./"), "not a regular file");
    write_file("text.so", "text");
    expect_refusal(WEFT("describe", "text.so"), "neither a .c file nor a shared library");
    write_model("bad.c", "", "*x = unknown");
    expect_refusal(WEFT("run", "bad"), "write bad.c");
    expect_refusal(WEFT("run", "bad.c"), "bad.c:6:");
    cr_expect_eq(count_files(".cache/weft/models/*"), 0);

    static const char *const CASES[][2] = {
        {"", "lib.so has no model"},
        {"WEFT_MODEL(a) = {0}; WEFT_MODEL(b) = {0};", "more than one WEFT_MODEL"},
        {"void weft_magic(struct weft_lp *); WEFT_MODEL(a) = {.init = weft_magic};",
         "uses weft_magic, which Weft"},
        {"void magic(struct weft_lp *); WEFT_MODEL(a) = {.init = magic};",
         "uses magic, which is defined nowhere"},
        {"#undef WEFT_ABI\n#define WEFT_ABI 0\nWEFT_MODEL(a) = {0};", "(ABI 0)"},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        write_library(CASES[i][0]);
        expect_refusal(WEFT("run", "lib.so"), CASES[i][1]);
    }
    cr_assert(truncate("lib.so", 5000) == 0);
    expect_refusal(WEFT("run", "lib.so"), "cut short");
    setenv("CC", "no-such-compiler", 1);
    expect_refusal(WEFT("run", "bad.c"), "cannot start the compiler 'no-such-compiler'");
}
