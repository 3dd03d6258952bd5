#include "tests/models/demography_support.h"

#include <stdlib.h>
#include <string.h>

#include <criterion/criterion.h>

struct sheet sheet_read(const char *path)
{
    char *text = read_file(path);
    struct sheet sheet = {0};
    size_t count = 0;
    for (const char *at = text; *at; at++) {
        count += *at == ',' || *at == '\n';
        if (*at == '\n' && !sheet.columns)
            sheet.columns = count;
    }
    cr_assert(sheet.columns > 0 && count % sheet.columns == 0, "%s is ragged", path);
    sheet.rows = count / sheet.columns - 1;
    sheet.cells = (char **)text_of("%*s", (int)(count * sizeof(char *)), "");
    for (size_t i = 0; i < count; i++)
        sheet.cells[i] = strsep(&text, ",\n");
    return sheet;
}

const char *sheet_text(struct sheet sheet, size_t row, const char *column)
{
    for (size_t i = 0; i < sheet.columns && row < sheet.rows; i++)
        if (strcmp(sheet.cells[i], column) == 0)
            return sheet.cells[(row + 1) * sheet.columns + i];
    cr_assert_fail("there is no row %zu with a column %s", row, column);
    return "";
}

double sheet_number(struct sheet sheet, size_t row, const char *column)
{
    return strtod(sheet_text(sheet, row, column), NULL);
}

bool sheet_is(struct sheet sheet, size_t row, const char *column, const char *text)
{
    return strcmp(sheet_text(sheet, row, column), text) == 0;
}

double sheet_sum(struct sheet sheet, const char *column)
{
    double sum = 0;
    for (size_t row = 0; row < sheet.rows; row++)
        sum += sheet_number(sheet, row, column);
    return sum;
}

void run_demography(const char *settings)
{
    const struct result result =
        run_model(&demography_model, "%s --sync=sequential --out=r --force", settings);
    cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
}
