/* How WEFT_ROW turns each argument into a cell. Include results.h, not this. */
#ifndef WEFT_DETAIL_CELLS_H
#define WEFT_DETAIL_CELLS_H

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
#ifdef __cplusplus
extern "C++" {
static inline weft_cell weft_cell_(float x)              { return weft_cell_real(x); }
static inline weft_cell weft_cell_(double x)             { return weft_cell_real(x); }
static inline weft_cell weft_cell_(long double x)        { return weft_cell_real(double(x)); }
static inline weft_cell weft_cell_(char *x)              { return weft_cell_text(x); }
static inline weft_cell weft_cell_(const char *x)        { return weft_cell_text(x); }
static inline weft_cell weft_cell_(decltype(nullptr) x)  { return weft_cell_text(x); }
static inline weft_cell weft_cell_(unsigned long x)      { return weft_cell_unsigned(x); }
static inline weft_cell weft_cell_(unsigned long long x) { return weft_cell_unsigned(x); }

/* The other integers, and enums. The `|` refuses a class that stands for a real. */
template <typename Whole> static inline weft_cell weft_cell_(Whole x)
{
    return weft_cell_signed(x | 0);
}
}
#define WEFT_CELL(x) weft_cell_(x)
#else
#define WEFT_CELL(x) _Generic((x),                                       \
    float: weft_cell_real, double: weft_cell_real,                       \
    long double: weft_cell_real,                                         \
    char *: weft_cell_text, const char *: weft_cell_text,                \
    void *: weft_cell_text,                                              \
    unsigned long: weft_cell_unsigned,                                   \
    unsigned long long: weft_cell_unsigned,                              \
    default: weft_cell_signed)(x)
#endif
/* clang-format on */

#define WEFT_CELLS_1_(x) WEFT_CELL(x)
#define WEFT_CELLS_2_(x, ...) WEFT_CELL(x), WEFT_CELLS_1_(__VA_ARGS__)
#define WEFT_CELLS_3_(x, ...) WEFT_CELL(x), WEFT_CELLS_2_(__VA_ARGS__)
#define WEFT_CELLS_4_(x, ...) WEFT_CELL(x), WEFT_CELLS_3_(__VA_ARGS__)
#define WEFT_CELLS_5_(x, ...) WEFT_CELL(x), WEFT_CELLS_4_(__VA_ARGS__)
#define WEFT_CELLS_6_(x, ...) WEFT_CELL(x), WEFT_CELLS_5_(__VA_ARGS__)
#define WEFT_CELLS_7_(x, ...) WEFT_CELL(x), WEFT_CELLS_6_(__VA_ARGS__)
#define WEFT_CELLS_8_(x, ...) WEFT_CELL(x), WEFT_CELLS_7_(__VA_ARGS__)
#define WEFT_CELLS_9_(x, ...) WEFT_CELL(x), WEFT_CELLS_8_(__VA_ARGS__)
#define WEFT_CELLS_10_(x, ...) WEFT_CELL(x), WEFT_CELLS_9_(__VA_ARGS__)
#define WEFT_CELLS_11_(x, ...) WEFT_CELL(x), WEFT_CELLS_10_(__VA_ARGS__)
#define WEFT_CELLS_12_(x, ...) WEFT_CELL(x), WEFT_CELLS_11_(__VA_ARGS__)
#define WEFT_CELLS_13_(x, ...) WEFT_CELL(x), WEFT_CELLS_12_(__VA_ARGS__)
#define WEFT_CELLS_14_(x, ...) WEFT_CELL(x), WEFT_CELLS_13_(__VA_ARGS__)
#define WEFT_CELLS_15_(x, ...) WEFT_CELL(x), WEFT_CELLS_14_(__VA_ARGS__)
#define WEFT_CELLS_16_(x, ...) WEFT_CELL(x), WEFT_CELLS_15_(__VA_ARGS__)
#define WEFT_CELLS_PICK_(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, count, ...) \
    WEFT_CELLS_##count##_
#define WEFT_CELLS_(...)                                                                    \
    WEFT_CELLS_PICK_(__VA_ARGS__, 16, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0) \
    (__VA_ARGS__)

#endif
