/* What can be written once for vectors of any width. Each lanes_*.c includes it after defining
 * LANES, TARGET as the attribute that allows its instructions, and for two vectors that lie side by
 * side, ONE_EARLIER and ONE_LATER: the second or the first, moved by one value. It then defines
 * sift_in. */
#include "abm/steps/lanes.h"

typedef double reals __attribute__((vector_size(LANES * sizeof(double))));
typedef int64_t masks __attribute__((vector_size(LANES * sizeof(double))));

enum {
    FETCHED_AHEAD = 512, /* values */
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

TARGET HOT_INLINE void sift_in(const struct sieve *sieve, const struct run_of_slots *runs,
                               size_t run_count, struct shelf *shelf, bool is_flat);

TARGET static void sift(const struct sieve *sieve, const struct run_of_slots *runs,
                        size_t run_count, struct shelf *shelf)
{
    if (sieve->grid->is_flat)
        sift_in(sieve, runs, run_count, shelf, true);
    else
        sift_in(sieve, runs, run_count, shelf, false);
}

TARGET HOT_INLINE double sum_beside(const struct mixture *mixture, size_t count, size_t x)
{
    double sum = mixture->beside[0][x];
    for (size_t i = 1; i < count; i++)
        sum += mixture->beside[i][x];
    return sum;
}

TARGET HOT_INLINE double sum_column(const struct mixture *mixture, size_t count, size_t x)
{
    return sum_beside(mixture, count, x) + mixture->row[x];
}

TARGET HOT_INLINE reals load_beside(const struct mixture *mixture, size_t count, size_t x)
{
    reals sum = load(mixture->beside[0] + x);
#pragma GCC unroll 8
    for (size_t i = 1; i < count; i++)
        sum += load(mixture->beside[i] + x);
    return sum;
}

/* It reads a vector ahead of what it writes. Returns how far it got, and the column before that. */
TARGET HOT_INLINE size_t mix_vectors(const struct mixture *mixture, size_t count, double *before)
{
    if (mixture->length < LANES)
        return 0;
    reals values = load(mixture->row), beside = load_beside(mixture, count, 0);
    reals columns = beside + values, earlier = columns;
    earlier[LANES - 1] = *before;
    size_t x = 0;
    for (; x + 2 * (size_t)LANES <= mixture->length; x += LANES) {
        __builtin_prefetch(mixture->beside[1] + x + FETCHED_AHEAD, 0, 2);
        const reals next_values = load(mixture->row + x + LANES);
        const reals next_beside = load_beside(mixture, count, x + LANES);
        const reals later = next_beside + next_values;
        const reals around = ONE_EARLIER(earlier, columns) + ONE_LATER(columns, later) + beside;
        store(mixture->out + x, mixture->own * values + mixture->other * around);
        if (mixture->old)
            store(mixture->old + x, values);
        earlier = columns;
        columns = later;
        values = next_values;
        beside = next_beside;
    }
    *before = earlier[LANES - 1];
    return x;
}

TARGET HOT_INLINE void mix_row(const struct mixture *mixture, size_t count)
{
    const size_t length = mixture->length;
    const double beyond = mixture->wraps ? sum_column(mixture, count, 0) : 0;
    double before = mixture->wraps ? sum_column(mixture, count, length - 1) : 0;
    for (size_t x = mix_vectors(mixture, count, &before); x < length; x++) {
        const double value = mixture->row[x], beside = sum_beside(mixture, count, x);
        const double after = x + 1 < length ? sum_column(mixture, count, x + 1) : beyond;
        mixture->out[x] = mixture->own * value + mixture->other * (before + after + beside);
        if (mixture->old)
            mixture->old[x] = value;
        before = beside + value;
    }
}

TARGET static void mix(const struct mixture *given)
{
    const struct mixture mixture = *given;
    if (mixture.beside_count == 2)
        mix_row(&mixture, 2);
    else
        mix_row(&mixture, 8);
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
        __builtin_prefetch(values + at + FETCHED_AHEAD, 0, 2);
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
