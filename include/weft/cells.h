/* How WEFT_ROW turns each argument into a cell. Include results.h, not this. */
#ifndef WEFT_CELLS_H
#define WEFT_CELLS_H

#include <weft/results.h>

static inline struct weft_cell weft_cell_signed(int64_t value)
{
    struct weft_cell cell;
    cell.kind = WEFT_CELL_SIGNED;
    cell.value.as_signed = value;
    return cell;
}

static inline struct weft_cell weft_cell_unsigned(uint64_t value)
{
    struct weft_cell cell;
    cell.kind = WEFT_CELL_UNSIGNED;
    cell.value.as_unsigned = value;
    return cell;
}

static inline struct weft_cell weft_cell_real(double value)
{
    struct weft_cell cell;
    cell.kind = WEFT_CELL_REAL;
    cell.value.as_real = value;
    return cell;
}

static inline struct weft_cell weft_cell_text(const char *value)
{
    struct weft_cell cell;
    cell.kind = WEFT_CELL_TEXT;
    cell.value.as_text = value;
    return cell;
}

/* clang-format off */
#define WEFT_CELL(x) _Generic((x),                                       \
    float: weft_cell_real, double: weft_cell_real,                       \
    long double: weft_cell_real,                                         \
    char *: weft_cell_text, const char *: weft_cell_text,                \
    void *: weft_cell_text,                                              \
    unsigned long: weft_cell_unsigned,                                   \
    unsigned long long: weft_cell_unsigned,                              \
    default: weft_cell_signed)(x)
/* clang-format on */

#define WEFT_CELLS_1(x) WEFT_CELL(x)
#define WEFT_CELLS_2(x, ...) WEFT_CELL(x), WEFT_CELLS_1(__VA_ARGS__)
#define WEFT_CELLS_3(x, ...) WEFT_CELL(x), WEFT_CELLS_2(__VA_ARGS__)
#define WEFT_CELLS_4(x, ...) WEFT_CELL(x), WEFT_CELLS_3(__VA_ARGS__)
#define WEFT_CELLS_5(x, ...) WEFT_CELL(x), WEFT_CELLS_4(__VA_ARGS__)
#define WEFT_CELLS_6(x, ...) WEFT_CELL(x), WEFT_CELLS_5(__VA_ARGS__)
#define WEFT_CELLS_7(x, ...) WEFT_CELL(x), WEFT_CELLS_6(__VA_ARGS__)
#define WEFT_CELLS_8(x, ...) WEFT_CELL(x), WEFT_CELLS_7(__VA_ARGS__)
#define WEFT_CELLS_9(x, ...) WEFT_CELL(x), WEFT_CELLS_8(__VA_ARGS__)
#define WEFT_CELLS_10(x, ...) WEFT_CELL(x), WEFT_CELLS_9(__VA_ARGS__)
#define WEFT_CELLS_11(x, ...) WEFT_CELL(x), WEFT_CELLS_10(__VA_ARGS__)
#define WEFT_CELLS_12(x, ...) WEFT_CELL(x), WEFT_CELLS_11(__VA_ARGS__)
#define WEFT_CELLS_13(x, ...) WEFT_CELL(x), WEFT_CELLS_12(__VA_ARGS__)
#define WEFT_CELLS_14(x, ...) WEFT_CELL(x), WEFT_CELLS_13(__VA_ARGS__)
#define WEFT_CELLS_15(x, ...) WEFT_CELL(x), WEFT_CELLS_14(__VA_ARGS__)
#define WEFT_CELLS_16(x, ...) WEFT_CELL(x), WEFT_CELLS_15(__VA_ARGS__)
#define WEFT_CELLS_PICK_(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, count, ...) \
    WEFT_CELLS_##count
#define WEFT_CELLS_(...)                                                                    \
    WEFT_CELLS_PICK_(__VA_ARGS__, 16, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0) \
    (__VA_ARGS__)

#endif
