/* Tables from users' files, for `setup` to read.
 *
 *     enum { TOWN, PEOPLE };
 *     const struct weft_input *towns = weft_input_read(setup, path, "town,people|population");
 *     for (size_t row = 0; row < weft_input_rows(towns); row++)
 *         if (weft_input_number(towns, row, PEOPLE) < 0)
 *             weft_input_reject(towns, row, "the population is negative; give 0 or more");
 *
 * A table reads the same however a spreadsheet or a person saved it, and in any locale:
 * docs/input-files.md lists the forms and the limits. What cannot be read beyond doubt is refused
 * as by weft_setup_reject, with the file, the line and the cause, so no call here returns an error.
 *
 * Call these only during `setup`. The text they return lasts as long as the run. */
#ifndef WEFT_INPUT_H
#define WEFT_INPUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <weft/api.h>
#include <weft/model.h>

struct weft_input;

/* Reads a file or a pipe. `columns` names the columns wanted, which are then known by their
 * position in that list, wherever the file has them. "a|b" takes the column a, or failing that b.
 * A final "?" makes a column optional. */
WEFT_API const struct weft_input *weft_input_read(struct weft_setup *setup, const char *path,
                                                  const char *columns);

/* At least 1. The header and empty rows do not count. */
WEFT_API size_t weft_input_rows(const struct weft_input *input);

WEFT_API bool weft_input_has(const struct weft_input *input, size_t column);

/* UTF-8, without quotes and padding. It is "" for an empty cell and in an absent column. */
WEFT_API const char *weft_input_text(const struct weft_input *input, size_t row, size_t column);

/* A finite number. Anything else is refused, an empty cell too. */
WEFT_API double weft_input_number(const struct weft_input *input, size_t row, size_t column);

/* weft_setup_reject, with the file and the row's line in front. */
WEFT_API WEFT_NORETURN WEFT_PRINTF(3) void weft_input_reject(const struct weft_input *input,
                                                             size_t row, const char *format, ...);

struct weft_grid {
    uint32_t width, height;
    const double *values; /* that of column x and row y is at y * width + x */
};

/* Reads rows of equally many numbers from `low` to `high`, without a header. */
WEFT_API struct weft_grid weft_input_grid(struct weft_setup *setup, const char *path, double low,
                                          double high);

#endif
