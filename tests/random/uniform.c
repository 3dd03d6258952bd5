#include <criterion/criterion.h>

#include <weft/random.h>

#include "tests/random/fit.h"

Test(random_uniform, first_draws_of_neighbouring_streams_are_independent)
{
    struct histogram numbers = even_histogram(1024), seeds = numbers, swapped = numbers;
    for (uint64_t i = 0; i < DRAWS; i++) {
        struct weft_random pairs[][2] = {
            {weft_random_stream(1, 2 * i), weft_random_stream(1, 2 * i + 1)},
            {weft_random_stream(2 * i, 0), weft_random_stream(2 * i + 1, 0)},
            {weft_random_stream(i, i + 1), weft_random_stream(i + 1, i)},
        };
        numbers.seen[weft_index(&pairs[0][0], 32) * 32 + weft_index(&pairs[0][1], 32)]++;
        seeds.seen[weft_index(&pairs[1][0], 32) * 32 + weft_index(&pairs[1][1], 32)]++;
        swapped.seen[weft_index(&pairs[2][0], 32) * 32 + weft_index(&pairs[2][1], 32)]++;
    }
    expect_fit(&numbers, "neighbouring numbers");
    expect_fit(&seeds, "neighbouring seeds");
    expect_fit(&swapped, "seed and number swapped");
}

Test(random_uniform, no_stream_is_all_zeros)
{
    /* This seed and number are the ones that the mixing maps to zero. */
    const uint64_t seed = -UINT64_C(0x9e3779b97f4a7c15);
    struct weft_random random = weft_random_stream(seed, 0);
    cr_expect(weft_random_bits(&random) != weft_random_bits(&random));
}

Test(random_uniform, indices_are_even)
{
    struct weft_random random = weft_random_stream(1, 0);
    struct histogram few = even_histogram(7), many = even_histogram(100);
    uint32_t only = 0;
    for (int i = 0; i < DRAWS; i++) {
        few.seen[weft_index(&random, 7)]++;
        count_quantile(&many, weft_index(&random, UINT32_MAX) / (double)UINT32_MAX);
        only |= weft_index(&random, 1);
    }
    expect_fit(&few, "7 indices");
    expect_fit(&many, "2^32 - 1 indices");
    cr_expect_eq(only, 0);
}

Test(random_uniform, integers_are_even_over_any_range)
{
    struct weft_random random = weft_random_stream(2, 0);
    struct histogram small = even_histogram(7), whole = even_histogram(64);
    struct histogram thirds = even_histogram(3);
    for (int i = 0; i < DRAWS; i++) {
        small.seen[weft_integer(&random, -3, 3) + 3]++;
        whole.seen[(uint64_t)weft_integer(&random, INT64_MIN, INT64_MAX) >> 58]++;
        /* With 3 * 2^62 values and no rejection, every third would come twice as often. */
        thirds.seen[(uint64_t)weft_integer(&random, INT64_MIN, (INT64_C(1) << 62) - 1) % 3]++;
    }
    expect_fit(&small, "-3 to 3");
    expect_fit(&whole, "all of int64_t");
    expect_fit(&thirds, "three quarters of int64_t");
    cr_expect_eq(weft_integer(&random, INT64_MAX, INT64_MAX), INT64_MAX);
}

Test(random_uniform, choices_follow_weights_of_any_scale)
{
    const double scales[] = {1, 1e300, 0x1p-1074};
    for (size_t s = 0; s < sizeof scales / sizeof *scales; s++) {
        const double unit = scales[s];
        const double weights[] = {0, unit, 0, 3 * unit, 4 * unit, 0};
        struct weft_random random = weft_random_stream(3, s);
        struct histogram histogram = {.bins = 6, .probability = {0, 0.125, 0, 0.375, 0.5, 0}};
        for (int i = 0; i < DRAWS; i++)
            histogram.seen[weft_choice(&random, weights, 6)]++;
        expect_fit(&histogram, "weights");
        cr_expect_eq(histogram.seen[0] + histogram.seen[2] + histogram.seen[5], 0);
    }
}
