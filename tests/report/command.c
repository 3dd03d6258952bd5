/* weft report, and the report that ends weft run, as far as the data in the page. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <criterion/criterion.h>

#include "tests/report/odd.h"
#include "tests/report/page_data.h"
#include "tests/support/command.h"
#include "tests/support/simulation.h"

TestSuite(report_command, .init = enter_scratch);

#define SMALL_RUN(...) WEFT("run", "phold", "lps=8", "--until=5", "--out=out", __VA_ARGS__)

static const cJSON *reported_table(const char *name)
{
    assert_status(WEFT("report", "out"), 0);
    const cJSON *table = NULL;
    cJSON_ArrayForEach(table, json_at(data_in_page("out"), "tables"))
        if (strcmp(json_text(table, "name"), name) == 0)
            break;
    cr_assert_not_null(table, "%s", name);
    return table;
}

static const char *printed(const cJSON *json)
{
    char *text = cJSON_PrintUnformatted(json);
    const char *copy = text_of("%s", text);
    cJSON_free(text);
    return copy;
}

static const char *last_of(const cJSON *list)
{
    return printed(cJSON_GetArrayItem(list, cJSON_GetArraySize(list) - 1));
}

Test(report_command, a_run_ends_with_the_report_that_the_command_writes)
{
    expect_contains(SMALL_RUN("--threads=2", "--shake").out, "report   out/report.html\n");
    const char *first = read_file("out/report.html");
    const cJSON *run = json_at(data_in_page("out"), "run");
    cr_expect_eq(json_number(run, "undone_events"),
                 json_number(run, "processed_events") - json_number(run, "committed_events"));
    unlink("out/report.html");
    cr_expect_str_eq(WEFT("report", "out/").out, "out/report.html\n");
    cr_expect_str_eq(read_file("out/report.html"), first);

    assert_status(SMALL_RUN("--force", "--memory-limit=1M"), 3);
    cr_expect_str_eq(json_text(data_in_page("out"), "run/stop_reason"), "failed");
    assert_status(SMALL_RUN("--force", "--no-report"), 0);
    cr_expect_not(file_exists("out/report.html"));
    cr_expect_null(strstr(read_file("out/run.json"), "no-report"));
}

Test(report_command, only_a_report_of_wefts_is_replaced)
{
    write_file("out/report.html", "mine");
    const struct finished run = SMALL_RUN("--force");
    assert_status(run, 0);
    expect_contains(run.err, "out/report.html is in the way");
    assert_status(SMALL_RUN("--force"), 0);
    assert_status(WEFT("report", "out"), 2);
    cr_expect_str_eq(read_file("out/report.html"), "mine");

    unlink("out/report.html");
    assert_status(WEFT("report", "out"), 0);
    write_file("kept/report.html", read_file("out/report.html"));
    expect_contains(SMALL_RUN("--out=kept").err, "add --force");
    assert_status(SMALL_RUN("--out=kept", "--force"), 0);
}

Test(report_command, a_report_that_does_not_fit_leaves_the_results_and_no_part_of_itself)
{
    const struct finished run =
        RUN_PROGRAM("sh", "-c", "ulimit -f 40; exec \"$0\" run phold lps=8 --until=5 --out=out",
                    build_path("weft"));
    assert_status(run, 3);
    expect_contains(run.err, "out/report.html: cannot write it");
    cr_expect_not(file_exists("out/report.html") || file_exists("out/report.html.unfinished"));
    assert_status(WEFT("report", "out"), 0);
}

Test(report_command, a_folder_that_is_missing_unfinished_or_damaged_is_refused)
{
    static const char *const cases[][4] = {
        /* the file, what is replaced in it and by what, and the error */
        {"run.json", "\"format\":\t1", "\"format\":\t2", "run.json:2: it has format 2"},
        {"run.json", "\"odd\"", "odd", "run.json:4: this is not valid JSON"},
        {"run.json", "\"odd\"", "7", "run.json:4: \"model\" is missing, or not as"},
        {"run.json", "\"counts.csv\"", "\"../counts.csv\"", ": \"tables\" is missing, or"},
        {"run.json", "\"height\":\t4,\n\t\t\t\"stride", "\"height\":\t0,\"stride", "\"map\""},
        {"run.json", "\"counts.csv\"", "\"counts.csv\", \"counts.csv\"", ": \"tables\" is missing"},
        {"run.json", "\"lp,count\"", "\"lp,\\ncount?\"", "no header names the columns lp,?count?;"},
        {"counts.csv", "count\n", "count\n\"1\"2,3\n", "counts.csv:2: a quote is never closed, or"},
        {"measures.csv", "mean", "other", "measures.csv:1: no header names the columns"},
        {"measures.csv", "\n1,", "\nsoon,", "measures.csv:3: 'soon' in the column time is not a"},
        {"measures.csv", "\n1,", "\n", "measures.csv:3: the row has 3 cells, and the header has 4"},
        {"counts.csv", "count\n", "count\n\n\"", "counts.csv:3: a quote is never closed"},
        {"visits.csv", "\n0,0,", "\n0,24,", "visits.csv:2: the map has no LP 24"},
        {"visits.csv", "\n0,0,", "\n5,0,", "visits.csv:3: a map's rows must"},
    };
    expect_refusal(WEFT("report", "out"), "out: cannot open it");
    expect_refusal(WEFT("report", "."), "it has no run.json");
    write_file("killed/run.json.unfinished", "{}");
    expect_refusal(WEFT("report", "killed"), "killed/run.json.unfinished: the run was killed");

    run_model(&odd_model, "--every=1 --threads=1 --out=out");
    assert_status(WEFT("report", "out"), 0);
    const char *page = read_file("out/report.html");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const char *path = text_of("out/%s", cases[i][0]), *whole = read_file(path);
        const char *part = strstr(whole, cases[i][1]);
        cr_assert_not_null(part, "%s", cases[i][1]);
        write_file(path, text_of("%.*s%s%s", (int)(part - whole), whole, cases[i][2],
                                 part + strlen(cases[i][1])));
        expect_refusal(WEFT("report", "out"), cases[i][3]);
        write_file(path, whole);
    }
    unlink("out/spread.csv");
    expect_refusal(WEFT("report", "out"), "out/spread.csv: cannot read it");
    cr_expect_str_eq(read_file("out/report.html"), page);
    cr_expect_not(file_exists("out/report.html.unfinished"));
}

Test(report_command, a_table_reads_the_same_after_a_spreadsheet_has_saved_it)
{
    static const char *const forms[] = {
        "time,from,to,count\n0.5,-inf,2,1234\n  \n1,2,inf,\n",
        "\xEF\xBB\xBFtime,from,to,count\r\n0.5,#NAME?,2,\"1,234\"\r\n,,,\r\n1,2,inf,",
        "sep=;\rTime;From;To;Count;\r0,5;-inf;2;1.234;\r1;2;inf;;\r",
        "A "
        "title\n\n\"count\"\t\"\"\ttime\tfrom\tto\n1.234E+03\tx\t0.50\t-Inf\t2\nNA\ty\t1\t2\tInf\n",
    };
    static const char rows[] = "[[0.5,\"-inf\",2,1234],[1,2,\"inf\",null]]";
    run_model(&odd_model, "--measure=spread --until=0 --threads=1 --out=out");
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        write_file("out/spread.csv", forms[i]);
        cr_expect_str_eq(printed(json_at(reported_table("spread"), "rows")), rows, "form %zu", i);
    }
    char wide[128] = "\xFF\xFE";
    for (size_t i = 0; forms[0][i]; i++)
        wide[2 + 2 * i] = forms[0][i];
    write_bytes("out/spread.csv", wide, 2 + 2 * strlen(forms[0]));
    cr_expect_str_eq(printed(json_at(reported_table("spread"), "rows")), rows);

    write_file("out/texts.csv", "<b>text,number\nJos\xE9,007\n'=1,12345678901234567891\n");
    cr_expect_str_eq(printed(json_at(reported_table("texts"), "rows")),
                     "[[\"Jos\u00E9\",\"007\"],[\"=1\",\"12345678901234567891\"]]");
    write_file("out/spread.csv", "time;from;to;count\n1;2;3;1.234\n");
    expect_refusal(WEFT("report", "out"),
                   "spread.csv:2: '1.234' in the column count may have a decimal mark");
}

Test(report_command, a_table_as_weft_writes_it_is_read_exactly)
{
    run_model(&odd_model, "--measure=spread --until=0 --threads=1 --out=out");
    write_file("out/texts.csv", "<b>text,number\n\"3,1\",12.125\n\"3,10\",1e+20\n\"1,234\",-2\n"
                                "3.10,\n,\n a ,0\n\"'\rx;'=1\",1\n");
    cr_expect_str_eq(printed(json_at(reported_table("texts"), "rows")),
                     "[[\"3,1\",12.125],[\"3,10\",1e+20],[\"1,234\",-2],[\"3.10\",null],"
                     "[null,null],[\" a \",0],[\"\\rx;=1\",1]]");
    write_file("out/spread.csv", "time,from,to,count\n\"0,5\",1,\"2,125\",4\n");
    cr_expect_str_eq(printed(json_at(reported_table("spread"), "rows")), "[[0.5,1,2.125,4]]");
}

Test(report_command, a_row_reads_the_same_wherever_the_buffer_ends)
{
    enum { BUFFER = 64 << 10 };
    static const char head[] = "<b>text,number\r\n", row[] = "\"a\"\"\r\nb\"\u00A0,2\r\n";
    run_model(&odd_model, "--measure=none --until=0 --threads=1 --out=out");
    for (int shift = 0; shift <= (int)strlen(row); shift++) {
        const int padding = BUFFER - (int)strlen(head) - (int)strlen("x,1\n") - shift;
        write_file("out/texts.csv", text_of("%s%*sx,1\n%s%s", head, padding, "", row, row));
        cr_expect_str_eq(printed(json_at(reported_table("texts"), "rows")),
                         "[[\"x\",1],[\"a\\\"\\r\\nb\",2],[\"a\\\"\\r\\nb\",2]]", "%d", shift);
    }
    write_file("out/texts.csv", text_of("%s%*sx,1\n%s3\n", head, BUFFER + 9, "", row));
    expect_refusal(WEFT("report", "out"), "texts.csv:5: the row has 1 cell");
}

static void write_rows(const char *path, const char *header, unsigned count, bool has_lp)
{
    FILE *file = fopen(path, "w");
    cr_assert_not_null(file);
    fputs(header, file);
    for (unsigned row = 0; row < count; row++)
        fprintf(file, has_lp ? "%u,3,%u\n" : "%u,%u\n", row, row + 1);
    fclose(file);
}

Test(report_command, long_tables_are_thinned_and_a_log_is_not_read_through)
{
    run_model(&odd_model, "--measure=mean,visits --until=0 --threads=1 --out=out");
    write_rows("out/measures.csv", "time,mean\n", 9999, false);
    write_rows("out/visits.csv", "time,lp,value\n", 2999, true);
    write_rows("out/counts.csv", "lp,count\n", 1000, false);
    cr_assert_eq(truncate("out/counts.csv", (off_t)8 << 30), 0); /* zeros, which would be refused */

    const cJSON *measures = reported_table("measures"), *rows = json_at(measures, "rows");
    cr_expect(json_number(measures, "every") == 5 && json_number(measures, "total") == 9999);
    cr_expect_eq(cJSON_GetArraySize(rows), 2001);
    cr_expect_str_eq(printed(cJSON_GetArrayItem(rows, 1)), "[5,6]");
    cr_expect_str_eq(last_of(rows), "[9998,9999]");

    const cJSON *frames = json_at(reported_table("visits"), "frames");
    cr_expect_eq(cJSON_GetArraySize(frames), 1001);
    cr_expect_str_eq(printed(cJSON_GetArrayItem(frames, 1)), "[3,3,4]");
    cr_expect_str_eq(last_of(frames), "[2998,3,2999]");

    const cJSON *log = reported_table("counts");
    cr_expect(cJSON_IsTrue(json_at(log, "isCut")) &&
              cJSON_GetArraySize(json_at(log, "rows")) == 50);
}
