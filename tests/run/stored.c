/* The files of format-1 are as the first release wrote them, and every later release must read
 * them. Never write them anew. */
#include <string.h>

#include <criterion/criterion.h>

#include "tests/report/page_data.h"
#include "tests/sweep/support.h"

static void enter_with_copies(void)
{
    enter_scratch();
    assert_status(RUN_PROGRAM("cp", "-r", project_path("tests/run/format-1/."), "."), 0);
}

TestSuite(run_stored, .init = enter_with_copies);

static const struct {
    const char *folder, *roles; /* of its tables in the page */
} stored[] = {
    {"demography", " demography demography demography model measures"},
    {"histogram", " model model histogram measures"},
    {"map", " model map measures"},
    {"picture", " model model picture measures"},
};

enum { STORED = sizeof stored / sizeof *stored };

static void expect_whole(const char *folder, const cJSON *table)
{
    const char *file = text_of("%s/%s.csv", folder, json_text(table, "name"));
    const char *role = json_text(table, "role");
    const int rows = (int)lines_in(file) - 1;
    cr_expect_eq(cJSON_GetArraySize(json_at(table, "rows")), rows, "%s", file);
    if (strcmp(role, "map") == 0)
        cr_expect_eq(cJSON_GetArraySize(json_at(table, "frames")), 3);
    if (strcmp(role, "picture") == 0)
        cr_expect_eq(cJSON_GetArraySize(json_at(table, "images")), rows);
}

Test(run_stored, the_report_opens_each_folder_whole)
{
    for (size_t i = 0; i < STORED; i++) {
        assert_status(WEFT("report", stored[i].folder), 0);
        const char *roles = "";
        const cJSON *table = NULL;
        cJSON_ArrayForEach(table, json_at(data_in_page(stored[i].folder), "tables")) {
            expect_whole(stored[i].folder, table);
            roles = text_of("%s %s", roles, json_text(table, "role"));
        }
        cr_expect_str_eq(roles, stored[i].roles, "%s", roles);
    }
}

/* It replaces the folder, so --force too must know what is there. */
static void expect_repeat(const char *config, const char *folder)
{
    const char *record = text_of("%s/run.json", folder);
    const cJSON *before = read_json(record), *key = NULL;
    assert_status(WEFT("run", "--config", config, "--out", folder, "--force", "--no-report"), 0);
    const cJSON *after = read_json(record);
    cr_expect_str_eq(json_text(after, "digest"), json_text(before, "digest"), "%s", config);
    cJSON_ArrayForEach(key, before)
        cr_expect(cJSON_HasObjectItem(after, key->string) ||
                      strcmp(key->string, "critical_path") == 0,
                  "run.json has lost the key %s", key->string);
}

Test(run_stored, a_config_and_each_record_repeat_their_run)
{
    for (size_t i = 0; i < STORED; i++)
        expect_repeat(text_of("%s/run.json", stored[i].folder), stored[i].folder);
    expect_repeat("config.json", "map");
}

Test(run_stored, a_later_format_is_named_before_anything_in_it_is_read)
{
    static const char error[] =
        "map/run.json:2: it has format 2, and this Weft reads format 1; use";
    write_file("map/run.json", "{\"model\": \"unheard\", \"options\": 1,\n\"format\": 2}");
    expect_refusal(WEFT("report", "map"), error);
    expect_refusal(WEFT("run", "--config=map/run.json"), error);
    expect_refusal(WEFT("run", "phold", "--config=map/run.json"), error);
}
