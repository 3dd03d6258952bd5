#include "tests/sweep/support.h"

#include <stdlib.h>
#include <string.h>

#include <criterion/criterion.h>

void enter_with_walk(void)
{
    enter_scratch();
    write_file("walk.c", read_file(project_path("tests/sweep/walk.c.txt")));
    assert_status(RUN_PROGRAM("cc", "-shared", "-fPIC", text_of("-I%s", project_path("include")),
                              "walk.c", "-o", "walk.so"),
                  0);
}

size_t lines_in(const char *path)
{
    size_t lines = 0;
    for (const char *at = file_exists(path) ? read_file(path) : ""; *at; at++)
        lines += *at == '\n';
    return lines;
}

static const char *skip(const char *text, size_t count, char separator)
{
    for (; count > 0; count--, text++) {
        text = strchr(text, separator);
        cr_assert_not_null(text, "the table is too small");
    }
    return text;
}

const char *cell_at(const char *path, size_t row, const char *column)
{
    const char *table = read_file(path);
    const char *header = text_of(",%.*s,", (int)strcspn(table, "\n"), table);
    const char *name = strstr(header, text_of(",%s,", column));
    cr_assert_not_null(name, "%s has no column %s", path, column);
    size_t position = 0;
    for (const char *at = header; at < name; at++)
        position += *at == ',';
    const char *cell = skip(skip(table, row, '\n'), position, ',');
    return text_of("%.*s", (int)strcspn(cell, ",\n"), cell);
}

double number_at(const char *path, size_t row, const char *column)
{
    const char *cell = cell_at(path, row, column);
    cr_assert(*cell, "%s has no %s in row %zu", path, column, row);
    return strtod(cell, NULL);
}

const char *column_of(const char *path, const char *column)
{
    const char *cells = cell_at(path, 1, column);
    for (size_t row = 2; row < lines_in(path); row++)
        cells = text_of("%s %s", cells, cell_at(path, row, column));
    return cells;
}

void expect_same_tables(const char *folder, const char *other)
{
    static const char *const files[] = {"runs.csv", "summary.csv", "bands.csv"};
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        const char *one = read_file(text_of("%s/%s", folder, files[i]));
        const char *two = read_file(text_of("%s/%s", other, files[i]));
        cr_expect_str_eq(one, two, "%s differs:\n%.2000s\n%.2000s", files[i], one, two);
    }
}
