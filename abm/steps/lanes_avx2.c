#include "abm/steps/lanes.h"

#if defined(__x86_64__)

#include <immintrin.h>

#define LANES 4
#define TARGET __attribute__((target("avx2,popcnt")))
#define ONE_EARLIER(first, second) \
    _mm256_shuffle_pd(_mm256_permute2f128_pd(first, second, 0x21), second, 5)
#define ONE_LATER(first, second) \
    _mm256_shuffle_pd(first, _mm256_permute2f128_pd(first, second, 0x21), 5)
#include "abm/steps/lanes_loops.h"

/* For each mask of four doubles, the halves of those that it selects, moved to the front. */
#define PAIRS(a, b, c, d)                                                                      \
    {                                                                                          \
        2 * (a), 2 * (a) + 1, 2 * (b), 2 * (b) + 1, 2 * (c), 2 * (c) + 1, 2 * (d), 2 * (d) + 1 \
    }
static const _Alignas(32) int32_t PACKINGS[16][8] = {
    PAIRS(0, 0, 0, 0), PAIRS(0, 0, 0, 0), PAIRS(1, 0, 0, 0), PAIRS(0, 1, 0, 0),
    PAIRS(2, 0, 0, 0), PAIRS(0, 2, 0, 0), PAIRS(1, 2, 0, 0), PAIRS(0, 1, 2, 0),
    PAIRS(3, 0, 0, 0), PAIRS(0, 3, 0, 0), PAIRS(1, 3, 0, 0), PAIRS(0, 1, 3, 0),
    PAIRS(2, 3, 0, 0), PAIRS(0, 2, 3, 0), PAIRS(1, 2, 3, 0), PAIRS(0, 1, 2, 3),
};

TARGET HOT_INLINE reals offsets(const struct axis *axis, double centre, const double *points,
                                masks valid)
{
    const reals offset = (reals)_mm256_maskload_pd(points, (__m256i)valid) - centre;
    return choose((masks)(offset > axis->half), offset - axis->length,
                  choose((masks)(offset < -axis->half), offset + axis->length, offset));
}

TARGET HOT_INLINE void pack(void *to, __m256i values, __m256i packing)
{
    _mm256_storeu_si256(to, _mm256_permutevar8x32_epi32(values, packing));
}

TARGET HOT_INLINE void sift_in(const struct sieve *sieve, const struct run_of_slots *runs,
                               size_t run_count, struct shelf *shelf, bool is_flat)
{
    const struct sieve local = *sieve;
    const struct grid grid = *local.grid;
    const struct herd *herd = local.herd;
    const masks lanes = {0, 1, 2, 3};
    const int64_t stride = (int64_t)herd->stock.stride;
    const masks strides = {0, stride, 2 * stride, 3 * stride};
    size_t count = shelf->members.count;
    for (const struct run_of_slots *run = runs; run < runs + run_count; run++) {
        for (size_t slot = run->first; slot < run->end; slot += LANES) {
            const masks valid = (masks)(lanes < (int64_t)(run->end - slot));
            const masks places = strides + (int64_t)stock_slot(&herd->stock, slot);
            const reals dx = offsets(&grid.x, local.centre.x, herd->xs + slot, valid);
            const reals dy = offsets(&grid.y, local.centre.y, herd->ys + slot, valid);
            const reals dz =
                is_flat ? (reals){0} : offsets(&grid.z, local.centre.z, herd->zs + slot, valid);
            const reals squared = is_flat ? dx * dx + dy * dy : dx * dx + dy * dy + dz * dz;
            const masks passes = valid & (masks)(squared <= local.radius_squared) &
                                 (masks)(places != (int64_t)local.skipped);
            const unsigned bits = (unsigned)_mm256_movemask_pd((__m256d)passes);
            const __m256i packing = _mm256_load_si256((const void *)PACKINGS[bits]);
            pack(shelf->places + count, (__m256i)places, packing);
            pack(shelf->dx + count, (__m256i)dx, packing);
            pack(shelf->dy + count, (__m256i)dy, packing);
            if (!is_flat)
                pack(shelf->dz + count, (__m256i)dz, packing);
            count += (size_t)__builtin_popcount(bits);
        }
    }
    shelf->members.count = count;
}

const struct lanes LANES_AVX2 = {sift, mix, add_up};

#endif
