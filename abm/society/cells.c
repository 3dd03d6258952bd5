#include "abm/society/cells.h"

#include <string.h>

#include "abm/demography/labels.h"
#include "engine/input/table.h"

double cell_number(const struct weft_input *input, size_t row, size_t column, const char *what,
                   double low, double high)
{
    const double value = weft_input_number(input, row, column);
    if (value < low || value > high)
        weft_input_reject(input, row, "%s is %g; give from %g to %g", what, value, low, high);
    return value;
}

enum record_sex cell_sex(const struct weft_input *input, size_t row, size_t column)
{
    return label_sex(table_source(input), table_line(input, row),
                     weft_input_text(input, row, column));
}

enum weft_marital cell_marital(const struct weft_input *input, size_t row, size_t column)
{
    return label_marital(table_source(input), table_line(input, row),
                         weft_input_text(input, row, column));
}

bool cell_is_blank(const struct weft_input *input, size_t row, size_t column)
{
    const char *text = weft_input_text(input, row, column);
    return *text == '\0' || strcmp(text, "NA") == 0;
}
