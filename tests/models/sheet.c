#include "tests/models/sheet.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SHEETS = 6 };

static double cell_of(const char *text, size_t length)
{
    char *end = NULL;
    const double number = length ? strtod(text, &end) : NAN;
    return end == text ? *text : number;
}

static int by_first_cell(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

const struct sheet *read_sheet(const char *path, const char *header)
{
    static struct sheet sheets[MOST_SHEETS];
    static size_t used;
    cr_assert(used < MOST_SHEETS);
    struct sheet *sheet = &sheets[used++];
    const char *text = read_file(path), *at = strchr(text, '\n');
    cr_assert_str_eq(text_of("%.*s", (int)(at - text), text), header);
    for (; at[1]; sheet->count++) {
        cr_assert(sheet->count < MOST_ROWS);
        double *cell = sheet->rows[sheet->count];
        do {
            const size_t length = strcspn(++at, ",\n");
            *cell++ = cell_of(at, length);
            at += length;
        } while (*at == ',');
    }
    qsort(sheet->rows, sheet->count, sizeof *sheet->rows, by_first_cell);
    return sheet;
}

const double *find_row(const struct sheet *sheet, double first)
{
    return bsearch(&first, sheet->rows, sheet->count, sizeof *sheet->rows, by_first_cell);
}

void assert_ran(struct result result)
{
    cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
    cr_assert_str_eq(result.summary.stop_reason, "until");
}

const struct sheet *turtles_at(const struct weft_model *model, const char *settings, int tick)
{
    assert_ran(run_model(
        model, "--measure=%s %s list=true --until=%d --threads=2 --shake --out=out --force",
        model->measures[0].name, settings, tick));
    return read_sheet("out/turtles.csv", model->tables[1].columns);
}

double last_measure(const struct weft_model *model, const char *settings, const char *name)
{
    assert_ran(run_model(model, "%s --measure=%s --threads=1 --out=out --force", settings, name));
    const struct sheet *sheet = read_sheet("out/measures.csv", text_of("time,%s", name));
    return sheet->rows[sheet->count - 1][1];
}
