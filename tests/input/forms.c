/* One small table, saved in many ways, and the faults that a table can have. */
#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>
#include <uchar.h>

#include <weft/input.h>

#include "tests/input/probe.h"

enum { TOWN, AREA, CODE };

#define CLEAN "[León|39.03|][Ávila|0.125|]"

static char seen[512];

static void read_towns(struct weft_setup *setup, const char *path)
{
    const struct weft_input *input = weft_input_read(setup, path, "town_name|town,area,code?");
    size_t used = 0;
    for (size_t row = 0; row < weft_input_rows(input); row++)
        used += (size_t)snprintf(
            seen + used, sizeof seen - used, "[%s|%g|%s]", weft_input_text(input, row, TOWN),
            weft_input_number(input, row, AREA), weft_input_text(input, row, CODE));
}

Test(input_forms, every_layout_gives_the_clean_table)
{
    static const char *const files[] = {
        "town,area\nLeón,39.03\nÁvila,0.125\n",
        "town,area\nLeón,39.03\nÁvila,0.125",
        "\uFEFFtown,area\r\nLeón,39.03\r\nÁvila,0.125\r\n\x1A",
        "town,area\rLeón,39.03\rÁvila,0.125\r",
        "town;area\nLeón;39,03\nÁvila;0,125\n",
        "town\tarea\nLeón\t39,03\nÁvila\t1,25E-01\n",
        "town|area\nLeón|39.03\nÁvila|.125\n",
        "sep=;\ntown;area\nLeón;39.03\nÁvila;0.125\n",
        "\"town\",\"area\"\n\"León\",\"39,03\"\n\"Ávila\",\"0,125\"\n",
        " town , area \n León\u00A0, \" 39.03\" \n\tÁvila ,0.125 \n",
        "Towns; by \"area, 2020\n\n# town\nArea,\nTown Name,AREA\nLeón,39.03\nÁvila,0.125\n",
        "town,area,,\n\nLeón,39.03,,\n , \n   \nÁvila,0.125,,checked\n,,,\n# end\n",
        "\"a\nremark\",area,town\n\"x,\ny\",39.03,León\n,0.125,Ávila\n",
        ",town,area\n1,León,39.03\n2,Ávila,0.125\n",
        "town,town_name,area\nx,León,39.03\ny,Ávila,0.125\n",
        "```csv\ntown,area\nLeón,39.03\nÁvila,0.125\n```\n",
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        seen[0] = '\0';
        probe_accepts(read_towns, files[i]);
        cr_assert_str_eq(seen, CLEAN, "%s from:\n%s", seen, files[i]);
    }
}

Test(input_forms, quotes_hold_separators_quotes_and_line_ends)
{
    probe_accepts(read_towns, "town,area,code\r\n\"a, \"\"b\"\"\r\nc\",1,5\" pipe\r\n#2,2\r\n");
    cr_assert_str_eq(seen, "[a, \"b\"\nc|1|5\" pipe][#2|2|]");
}

Test(input_forms, a_lone_total_at_the_end_is_left_out_with_a_note)
{
    const struct probe probe = probe_text(read_towns, "town,area\na,1\nb,2\nTOTAL,3\n");
    cr_assert_str_eq(seen, "[a|1|][b|2|]");
    cr_assert_str_eq(probe.note, "FILE:4: the last row is a total, and is left out");

    probe_accepts(read_towns, "town,area\na,1\ntotal,2\ntotal,3\n");
    cr_assert_str_eq(seen, "[a|1|][total|2|][total|3|]");
}

Test(input_forms, utf16_in_either_order_with_or_without_a_mark)
{
    static const char16_t text[] = u"\uFEFFtown\tarea\r\nLeón\t39.03\r\nÁvila\t0.125\r\n";
    enum { UNITS = sizeof text / sizeof *text - 1 };
    for (size_t high_first = 0; high_first < 2; high_first++) {
        unsigned char bytes[2 * UNITS];
        for (size_t i = 0; i < UNITS; i++) {
            bytes[2 * i + high_first] = (unsigned char)(text[i] & 0xFF);
            bytes[2 * i + 1 - high_first] = (unsigned char)(text[i] >> 8);
        }
        for (size_t skipped = 0; skipped <= 2; skipped += 2) {
            seen[0] = '\0';
            struct probe probe = probe_bytes(read_towns, bytes + skipped, sizeof bytes - skipped);
            cr_assert_str_eq(seen, CLEAN, "%s", probe.error);
        }
        const struct probe cut = probe_bytes(read_towns, bytes, sizeof bytes - 1);
        probe_assert_refusal(&cut, "FILE: the text cannot be decoded as UTF-16");
    }
}

Test(input_forms, windows_1252_is_owned_up_to_only_where_it_matters)
{
    const struct probe probe = probe_text(read_towns, "town,area\nLe\xF3n,39.03\n\xC1vila,0.125\n");
    cr_assert_str_eq(seen, CLEAN);
    cr_assert_eq(probe.notes, 1);
    cr_assert_not_null(strstr(probe.note, "FILE:2: \"León\" was read as Windows-1252"));

    probe_accepts(read_towns, "Espa\xF1\x81\ntown;area\nLugo;1\xA0"
                              "250\n");
    cr_assert_str_eq(seen, "[Lugo|1250|]");
}

Test(input_forms, a_fault_is_named_with_its_line)
{
    static const char *const cases[][2] = {
        {"", "FILE:1: the file is empty"},
        {"a,b\n1,2\n", "FILE:1: there is no header"},
        {"Title\ntown,size\nx,1\n", "FILE:2: the column area is missing"},
        {"town,area,Area\nx,1,2\n", "FILE:1: columns 2 and 3 are both area"},
        {"town,area\n\n", "FILE:1: there are no rows"},
        {"town,area\r\n\r\n\"x\r\ny\",1\r\nz,n/a\r\n", "FILE:5: area \"n/a\" is not a number"},
        {"town,area\nx\n", "FILE:2: area is empty"},
        {"town,area\nx,0,125\n", "FILE:2: the row has 3 cells but the header has 2"},
        {"town,area,\nx,0,125\n", "FILE:2: the row has 3 cells but the header has 2"},
        {"town,area\nx,1\n\"y,2\nz,3\n", "FILE:3: a cell starts with a quote"},
        {"town,area\nx,\"1\"2\n", "FILE:2: a cell starts with a quote"},
        {"town,area\nx,\"\x1B[1m1\n2\"\n", "FILE:2: area \"?[1m1?2\" is not a number"},
        {"town,area\nx,1\n\1", "FILE:3: the byte 1 is not text"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        probe_refuses(read_towns, cases[i][0], cases[i][1]);
}

static void read_past_the_end(struct weft_setup *setup, const char *path)
{
    weft_input_text(weft_input_read(setup, path, "area"), 1, 0);
}

Test(input_forms, a_cell_that_does_not_exist_is_refused)
{
    probe_refuses(read_past_the_end, "area\n1\n", "FILE: the model asks for row 1");
}
