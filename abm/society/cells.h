/* Cells of users' tables, for `setup`. Each refuses a bad one with its file and line. */
#ifndef ABM_SOCIETY_CELLS_H
#define ABM_SOCIETY_CELLS_H

#include <weft/input.h>

#include "abm/demography/records.h"

double cell_number(const struct weft_input *input, size_t row, size_t column, const char *what,
                   double low, double high);

enum record_sex cell_sex(const struct weft_input *input, size_t row, size_t column);
enum weft_marital cell_marital(const struct weft_input *input, size_t row, size_t column);

/* Whether it is empty, or NA as R writes that. */
bool cell_is_blank(const struct weft_input *input, size_t row, size_t column);

#endif
