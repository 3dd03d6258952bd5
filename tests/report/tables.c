/* What a run writes for the report: maps, and text that stays text. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <criterion/criterion.h>

#include "tests/report/odd.h"
#include "tests/support/simulation.h"

TestSuite(report_tables, .init = enter_scratch);

struct replay {
    double *values; /* by LP, at the end; 0 for none */
    size_t frames, rows, repeats;
    double last_time;
};

/* For rows of lp,value, with a time in front if `is_map`. */
static struct replay replay(const char *path, size_t lps, bool is_map)
{
    struct replay replay = {calloc(lps, sizeof(double)), .last_time = -1};
    for (char *at = strchr(read_file(path), '\n'); at[1]; replay.rows++) {
        const double time = is_map ? strtod(at + 1, &at) : 0;
        const size_t lp = strtoul(at + 1, &at, 10);
        const double value = *++at == '\n' ? 0 : strtod(at, &at);
        if (lp >= lps)
            cr_assert_fail("LP %zu is no region", lp);
        replay.frames += time != replay.last_time;
        replay.repeats += lp > 0 && value == replay.values[lp];
        replay.values[lp] = value;
        replay.last_time = time;
    }
    return replay;
}

/* Returns the map's number of frames. */
static size_t assert_map_ends_as_counts(const char *folder, size_t width, size_t height,
                                        size_t stride)
{
    const struct replay map = replay(text_of("%s/visits.csv", folder), width * height, true);
    const struct replay counts = replay(text_of("%s/counts.csv", folder), width * height, false);
    const cJSON *record = read_json(text_of("%s/run.json", folder));
    size_t wrong = 0;
    for (size_t lp = 0; lp < width * height; lp++) {
        const bool is_shown = lp % width % stride == 0 && lp / width % stride == 0;
        wrong += map.values[lp] != (is_shown ? counts.values[lp] : 0);
    }
    free(map.values);
    free(counts.values);
    cr_expect(wrong == 0 && map.repeats == 0 && map.rows > map.frames);
    cr_expect_eq(map.last_time, json_number(record, "end_time"));
    cr_expect_eq(json_number(record, "about/map/stride"), (double)stride);
    return map.frames;
}

Test(report_tables, a_map_has_the_changes_and_is_the_same_on_any_threads)
{
    cr_expect_gt(run_everywhere(&odd_model, "--every=1 --until=20").summary.rollbacks, 0);
    cr_expect_eq(assert_map_ends_as_counts("oracle", 6, 4, 1), 21);
    cr_expect_str_eq(read_file("oracle/map_regions.csv"), "lp,name,x,y,blocked\n0,,,,1\n");
    cr_expect_str_eq(json_text(read_json("oracle/run.json"), "about/map/shape"), "hexagons");

    run_model(&odd_model, "--every=1 --until=20 --measure=visits --out=alone");
    cr_expect_str_eq(read_file("alone/visits.csv"), read_file("oracle/visits.csv"));
    cr_expect_not(file_exists("alone/parity.csv") || file_exists("alone/measures.csv"));
    run_model(&odd_model, "--every=1 --until=20 --measure=mean --out=without");
    cr_expect_str_eq(read_file("without/counts.csv"), read_file("oracle/counts.csv"));
    cr_expect_not(file_exists("without/visits.csv") || file_exists("without/map_regions.csv"));
}

Test(report_tables, a_long_or_large_map_is_thinned_unless_it_is_wanted_in_full)
{
    const char *run = "--measure=visits --threads=1";
    run_model(&odd_model, "%s --every=0.01 --out=long", run);
    run_model(&odd_model, "%s --every=0.01 --out=long-full --full-maps=true", run);
    const size_t frames = assert_map_ends_as_counts("long", 6, 4, 1);
    cr_expect(frames > 250 && frames < 300, "%zu frames", frames); /* 100 (1 + 1/2 ... + 1/10) */
    cr_expect_eq(assert_map_ends_as_counts("long-full", 6, 4, 1), 1001);

    run_model(&odd_model, "%s width=301 height=221 agents=200 --every=1 --out=large", run);
    run_model(&odd_model,
              "%s width=301 height=221 agents=200 --every=10 --out=large-full "
              "--full-maps=true",
              run);
    cr_expect_lt(assert_map_ends_as_counts("large", 301, 221, 2), 11);
    cr_expect_eq(assert_map_ends_as_counts("large-full", 301, 221, 1), 2);
}

Test(report_tables, a_graph_is_written_with_its_names_coordinates_and_edges)
{
    write_file("g.json", "{\"format\": 1, \"shape\": \"graph\", \"directed\": false, \"nodes\": "
                         "[\"rock\", {\"id\": \"=1+1\", \"x\": 0.5, \"y\": -2}, \"a,b\"], "
                         "\"edges\": [[\"=1+1\", \"a,b\"]]}");
    cr_assert_eq(run_model(&odd_model, "topology=g.json --out=out").status, WEFT_OK);
    cr_expect_str_eq(read_file("out/map_regions.csv"),
                     "lp,name,x,y,blocked\n0,rock,,,1\n1,'=1+1,0.5,-2,0\n2,\"a,b\",,,0\n");
    cr_expect_str_eq(read_file("out/map_edges.csv"), "from,to\n1,2\n2,1\n");
}

Test(report_tables, a_value_that_is_no_category_fails_the_run)
{
    static const char *const offsets[] = {"-1", "0.5", "2"};
    for (size_t i = 0; i < 3; i++) {
        const struct result result = run_model(&odd_model, "offset=%s --threads=2", offsets[i]);
        cr_expect_eq(result.status, WEFT_MODEL_FAILED);
        expect_contains(result.error, "the map parity has the categories 0 to 1");
    }
}

static double observes(struct weft_lp *lp)
{
    WEFT_OBSERVE(lp, 0, 1);
    return 0;
}

Test(report_tables, a_map_that_is_misused_is_refused)
{
    static const struct {
        struct weft_measure measures[2];
        const char *columns, *error;
    } cases[] = {
        {{{"a", NULL, WEFT_MAP, NULL, false}}, "x", "give it a `value` function"},
        {{{"a", observes, WEFT_MAP_OF("x||y"), NULL, false}}, "x", "categories has no name"},
        {{{"t", observes, WEFT_MAP, NULL, false}}, "x", "another table has that name"},
        {{{"map_edges", observes, WEFT_MAP, NULL, false}}, "x", "another table has that name"},
        {{{"a", observes, WEFT_MAP, NULL, false}}, "x", "one value for each LP"},
        {{{0}}, "x,=y", "as a formula"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const struct weft_table tables[] = {{"t", cases[i].columns, NULL}, {0}};
        struct weft_model model = odd_model;
        model.measures = cases[i].measures;
        model.tables = tables;
        struct weft_run *run = weft_run_new(&model);
        cr_expect_eq(weft_run_execute(run), WEFT_MODEL_FAILED);
        expect_contains(weft_run_error(run), cases[i].error);
        weft_run_free(run);
    }
}

Test(report_tables, text_that_a_spreadsheet_would_run_gets_an_apostrophe)
{
    static const char *const cases[][2] = {
        {"=A1", "'=A1"},
        {"+1", "'+1"},
        {"-1", "'-1"},
        {"@SUM(1)", "'@SUM(1)"},
        {"\tx", "\"'\tx\""},
        {"\rx", "\"'\rx\""},
        {" =1", "' =1"},
        {"'=1", "''=1"},
        {"=\"a\",1", "\"'=\"\"a\"\",1\""},
        {"x;=1+1;", "\"x;'=1+1;\""},
        {"a\t@b\n -c;d", "\"a\t'@b\n' -c;d\""},
        {"a;\"=1", "\"a;'\"\"=1\""},
        {"'s-Hertogenbosch", "'s-Hertogenbosch"},
        {"a=1", "a=1"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct weft_run *run =
            prepare_run(&odd_model, "--until=0 --threads=1 --measure=none --out=out --force=true");
        weft_run_set(run, "label", cases[i][0]);
        cr_assert_eq(complete_run(run).status, WEFT_OK);
        cr_expect_str_eq(read_file("out/texts.csv"),
                         text_of("<b>text,number\n%s,-1\n", cases[i][1]));
    }
}
