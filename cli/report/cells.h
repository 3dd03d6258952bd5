/* Text and cells as JSON that is safe inside a script element: well-formed UTF-8, with no < in it.
 */
#ifndef CLI_REPORT_CELLS_H
#define CLI_REPORT_CELLS_H

#include "cli/report/sheet.h"

enum cell_kind { CELL_ANY, CELL_TEXT, CELL_NUMBER };

/* A string. A byte that is not UTF-8 is taken for Latin-1. */
void put_text(FILE *page, const char *text);

/* What is JSON already. */
void put_json(FILE *page, const char *json);

/* A number, null for NaN, or "inf" or "-inf". */
void put_number(FILE *page, double value);

/* NaN for an empty cell. These two fail if a cell must be a number and is none. */
bool sheet_number(const struct sheet *sheet, size_t column, double *value);
bool put_cell(FILE *page, const struct sheet *sheet, size_t column, enum cell_kind kind);

#endif
