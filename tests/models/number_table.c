#include "tests/models/number_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <criterion/criterion.h>

#include "tests/support/files.h"

struct table table_of(const char *path)
{
    char *at = strchr(read_file(path), '\n');
    struct table table = {0};
    for (const char *end = at; end[1]; end = strchr(end + 1, '\n'))
        table.count++;
    cr_assert(table.count > 0, "%s has no rows", path);
    table.rows = (void *)text_of("%*s", (int)(table.count * sizeof *table.rows), "");
    for (size_t row = 0; row < table.count; row++)
        for (size_t column = 0; column == 0 || *at == ','; column++) {
            char *cell = at + 1;
            at = cell + strcspn(cell, ",\n");
            table.rows[row][column] = at == cell ? NAN : strtod(cell, NULL);
        }
    table.last = table.rows[table.count - 1];
    return table;
}

double sum_of(struct table table, size_t column)
{
    double sum = 0;
    for (size_t row = 0; row < table.count; row++)
        sum += table.rows[row][column];
    return sum;
}
