#include <string.h>

#include <criterion/criterion.h>

#include "tests/run/shop.h"

TestSuite(run_folder, .init = enter_scratch);

Test(run_folder, a_long_path_with_spaces_and_accents_is_created)
{
    char *path = text_of("%s", "résultats");
    for (int i = 0; i < 25; i++)
        path = text_of("%s/año %02d de la proyección de población ü", path, i);
    cr_assert(strlen(path) > 1000);
    assert_done(RUN_SHOP(text_of("--out=%s/", path)));
    cr_expect(file_exists(text_of("%s/sales.csv", path)));
    expect_ending(RUN_SHOP(text_of("--out=%s", path)), WEFT_BAD_INPUT, "add --force");
}

Test(run_folder, an_earlier_run_is_replaced_only_by_force)
{
    assert_done(RUN_SHOP("--out=out"));
    const char *sales = read_file("out/sales.csv");
    expect_ending(RUN_SHOP("--out=out", "--seed=2"), WEFT_BAD_INPUT, "out holds an earlier run");
    cr_expect_str_eq(read_file("out/sales.csv"), sales);
    assert_done(RUN_SHOP("--out=out", "--seed=2", "--force=true"));
    cr_expect_str_neq(read_file("out/sales.csv"), sales);
}

Test(run_folder, force_removes_stale_tables_and_nothing_else)
{
    write_file("out/mine.csv", "mine");
    assert_done(RUN_SHOP("--out=out"));
    assert_done(RUN_SHOP("--out=out", "--force=true", "--measure=none"));
    cr_expect(!file_exists("out/measures.csv"));
    cr_expect_str_eq(read_file("out/mine.csv"), "mine");
}

Test(run_folder, files_that_no_run_wrote_are_never_overwritten)
{
    write_file("a/sales.csv", "mine");
    write_file("b/run.json", "{\"mine\": 1}");
    assert_done(RUN_SHOP("--out=c", "--measure=none"));
    write_file("c/measures.csv", "mine");

    expect_ending(RUN_SHOP("--out=a", "--force=true"), WEFT_BAD_INPUT, "a/sales.csv is in the way");
    expect_ending(RUN_SHOP("--out=b", "--force=true"), WEFT_BAD_INPUT, "b/run.json is in the way");
    expect_ending(RUN_SHOP("--out=c", "--force=true"), WEFT_BAD_INPUT, "c/measures.csv is in the");
    cr_expect_str_eq(read_file("a/sales.csv"), "mine");
    cr_expect_str_eq(read_file("b/run.json"), "{\"mine\": 1}");
    cr_expect(file_exists("c/run.json") && file_exists("c/sales.csv"));
}

Test(run_folder, an_edited_record_cannot_make_force_delete_other_files)
{
    write_file("outside.csv", "mine");
    write_file("out/notes.txt", "mine");
    write_file("out/run.json", "{\"format\": 1, \"version\": \"0\","
                               "\"tables\": [\"../outside.csv\", \"notes.txt\", 7]}");
    assert_done(RUN_SHOP("--out=out", "--force=true"));
    cr_expect(file_exists("outside.csv") && file_exists("out/notes.txt"));
}

Test(run_folder, bad_input_leaves_the_earlier_run_whole)
{
    assert_done(RUN_SHOP("--out=out"));
    const char *record = read_file("out/run.json");
    const char *sales = read_file("out/sales.csv");
    expect_ending(RUN_SHOP("--out=out", "--force=true", "label=closed"), WEFT_BAD_INPUT,
                  "the shop is closed");
    expect_ending(RUN_SHOP("--out=out", "--force=true", "--until=0"), WEFT_BAD_INPUT, "--until");
    cr_expect_str_eq(read_file("out/run.json"), record);
    cr_expect_str_eq(read_file("out/sales.csv"), sales);
}

Test(run_folder, a_file_is_no_folder)
{
    write_file("file", "mine");
    expect_ending(RUN_SHOP("--out=file", "--force=true"), WEFT_BAD_INPUT, "file: cannot open");
    expect_ending(RUN_SHOP("--out=file/a/b"), WEFT_BAD_INPUT, "file/a/b: cannot create");
    cr_expect_str_eq(read_file("file"), "mine");
}

static bool looked_finished;

static void look_at_folder(struct weft_lp *lp)
{
    (void)lp;
    looked_finished = file_exists("out/run.json") || !file_exists("out/run.json.unfinished");
}

Test(run_folder, there_is_no_run_json_until_the_run_has_ended)
{
    struct weft_model model = shop_model;
    model.finish = look_at_folder;
    assert_done(RUN_SHOP("--out=out"));
    looked_finished = true;
    assert_done(RUN_MODEL(&model, "--out=out", "--force=true", "--sync=sequential"));
    cr_expect(!looked_finished);
    cr_expect(file_exists("out/run.json") && !file_exists("out/run.json.unfinished"));
}
