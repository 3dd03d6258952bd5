#include "cli/sweep/columns.h"

#include <math.h>
#include <string.h>

#include "engine/input/fields.h"
#include "engine/results/decimal.h"
#include "engine/results/rows.h"

/* As readers compare names, many of which ignore case. */
static bool is_among(const char *name, const char *columns)
{
    for (size_t size = 0;; columns += size + 1) {
        size = strcspn(columns, ",");
        if (same_name(name, strlen(name), columns, size))
            return true;
        if (!columns[size])
            return false;
    }
}

void columns_put_parameters(FILE *file, const struct design *design)
{
    for (uint32_t i = 0; i < design->axis_count; i++) {
        const char *name = design->axes[i].param->name;
        const bool is_taken =
            is_among(name, RUN_COLUMNS "," ERROR_COLUMN "," SUMMARY_COLUMNS "," BANDS_COLUMNS);
        fprintf(file, "%s%s,", is_taken ? "parameter." : "", name);
    }
}

void columns_put_measure(FILE *file, const struct design *design, uint32_t measure)
{
    const char *name = design->measures[measure]->name;
    bool is_taken = is_among(name, RUN_COLUMNS "," ERROR_COLUMN);
    for (uint32_t i = 0; i < design->axis_count; i++)
        is_taken = is_taken || is_among(name, design->axes[i].param->name);
    fputs(is_taken ? MEASURE_PREFIX : "", file);
    fputs(name, file);
    putc(',', file);
}

void columns_put_setting(FILE *file, const struct design *design, uint32_t setting)
{
    for (uint32_t i = 0; i < design->axis_count; i++) {
        if (is_textual(design->axes[i].param))
            columns_put_text(file, design_value(design, setting, i));
        else
            fputs(design_value(design, setting, i), file);
        putc(',', file);
    }
}

void columns_put_real(FILE *file, double value)
{
    char text[NUMBER_SIZE];
    if (!isnan(value))
        fwrite(text, 1, format_real(text, value), file);
    putc(',', file);
}

void columns_put_text(FILE *file, const char *text)
{
    char cell[TEXT_CELL_SIZE(MESSAGE_SIZE)];
    fwrite(cell, 1, format_text(cell, text), file);
}
