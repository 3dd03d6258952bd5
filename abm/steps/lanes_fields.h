/* The loops over fields, written once for vectors of any width. Each lanes_*.c includes it after
 * defining LANES, and TARGET as the attribute that allows its instructions. */
#include "abm/steps/lanes.h"

typedef double reals __attribute__((vector_size(LANES * sizeof(double))));
typedef int64_t masks __attribute__((vector_size(LANES * sizeof(double))));

enum {
    MIXED_AT_ONCE = 512, /* so that two such blocks stay in the first cache */
    SUMS = 8,            /* that are kept apart, whatever the width */
};

TARGET HOT_INLINE reals load(const double *from)
{
    reals values;
    memcpy(&values, from, sizeof values);
    return values;
}

TARGET HOT_INLINE void store(double *to, reals values)
{
    memcpy(to, &values, sizeof values);
}

TARGET HOT_INLINE reals choose(masks first, reals a, reals b)
{
    return (reals)((first & (masks)a) | (~first & (masks)b));
}

TARGET HOT_INLINE double sum_beside(const struct mixture *mixture, size_t count, size_t x)
{
    double sum = mixture->beside[0][x];
    for (size_t i = 1; i < count; i++)
        sum += mixture->beside[i][x];
    return sum;
}

/* For x from -1 to the length. */
TARGET HOT_INLINE double sum_column(const struct mixture *mixture, size_t count, size_t x)
{
    if (x >= mixture->length && !mixture->wraps)
        return 0;
    x = x == SIZE_MAX ? mixture->length - 1 : x == mixture->length ? 0 : x;
    return sum_beside(mixture, count, x) + mixture->row[x];
}

TARGET HOT_INLINE void mix_block(const struct mixture *mixture, size_t count, size_t first,
                                 size_t length)
{
    _Alignas(CACHE_LINE) double beside[MIXED_AT_ONCE], padded[SUMS + MIXED_AT_ONCE + 1];
    double *columns = padded + SUMS;
    const double *row = mixture->row + first;
    double *out = mixture->out + first;
    const size_t whole = length - length % LANES;
    columns[-1] = sum_column(mixture, count, first - 1);
    columns[length] = sum_column(mixture, count, first + length);
    for (size_t x = 0; x < whole; x += LANES) {
        reals sum = load(mixture->beside[0] + first + x);
        for (size_t i = 1; i < count; i++)
            sum += load(mixture->beside[i] + first + x);
        store(beside + x, sum);
        store(columns + x, sum + load(row + x));
    }
    for (size_t x = whole; x < length; x++) {
        beside[x] = sum_beside(mixture, count, first + x);
        columns[x] = beside[x] + row[x];
    }
    const double own = mixture->own, other = mixture->other;
    for (size_t x = 0; x < whole; x += LANES) {
        __builtin_prefetch(mixture->beside[1] + first + x + MIXED_AT_ONCE, 0, 2);
        store(out + x, own * load(row + x) + other * (load(columns + x - 1) +
                                                      load(columns + x + 1) + load(beside + x)));
    }
    for (size_t x = whole; x < length; x++)
        out[x] = own * row[x] + other * ((columns - 1)[x] + columns[x + 1] + beside[x]);
}

TARGET static void mix(const struct mixture *given)
{
    const struct mixture mixture = *given;
    for (size_t first = 0; first < mixture.length; first += MIXED_AT_ONCE) {
        const size_t left = mixture.length - first;
        const size_t length = left < MIXED_AT_ONCE ? left : MIXED_AT_ONCE;
        if (mixture.beside_count == 2)
            mix_block(&mixture, 2, first, length);
        else
            mix_block(&mixture, 8, first, length);
    }
}

TARGET static struct block_totals add_up(const double *values, size_t count)
{
    reals sums[SUMS / LANES], lows[SUMS / LANES], highs[SUMS / LANES];
    for (size_t i = 0; i < SUMS / LANES; i++) {
        sums[i] = (reals){0};
        lows[i] = sums[i] + INFINITY;
        highs[i] = sums[i] - INFINITY;
    }
    const size_t whole = count - count % SUMS;
    for (size_t at = 0; at < whole; at += SUMS) {
        __builtin_prefetch(values + at + MIXED_AT_ONCE, 0, 2);
#pragma GCC unroll 8
        for (size_t i = 0; i < SUMS / LANES; i++) {
            const reals some = load(values + at + i * LANES);
            sums[i] += some;
            lows[i] = choose((masks)(some < lows[i]), some, lows[i]);
            highs[i] = choose((masks)(some > highs[i]), some, highs[i]);
        }
    }
    struct block_totals totals = {0, INFINITY, -INFINITY};
    for (size_t i = 0; i < SUMS; i++) {
        totals.sum += sums[i / LANES][i % LANES];
        totals.minimum = fmin(totals.minimum, lows[i / LANES][i % LANES]);
        totals.maximum = fmax(totals.maximum, highs[i / LANES][i % LANES]);
    }
    for (size_t at = whole; at < count; at++) {
        totals.sum += values[at];
        totals.minimum = values[at] < totals.minimum ? values[at] : totals.minimum;
        totals.maximum = values[at] > totals.maximum ? values[at] : totals.maximum;
    }
    return totals;
}
