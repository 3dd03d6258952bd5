#include "abm/steps/lanes.h"

#if defined(__x86_64__)

#include <immintrin.h>

#define LANES 8
#define TARGET __attribute__((target("avx512f,popcnt")))
#define ONE_EARLIER(first, second) \
    (reals) _mm512_alignr_epi64((__m512i)(second), (__m512i)(first), 7)
#define ONE_LATER(first, second) (reals) _mm512_alignr_epi64((__m512i)(second), (__m512i)(first), 1)
#include "abm/steps/lanes_loops.h"

TARGET HOT_INLINE __m512d offsets(const struct axis *axis, double centre, const double *points,
                                  __mmask8 valid)
{
    const __m512d offset = _mm512_maskz_loadu_pd(valid, points) - centre;
    const __m512d half = _mm512_set1_pd(axis->half), length = _mm512_set1_pd(axis->length);
    const __m512d lowered =
        _mm512_mask_sub_pd(offset, _mm512_cmp_pd_mask(offset, half, _CMP_GT_OQ), offset, length);
    return _mm512_mask_add_pd(lowered, _mm512_cmp_pd_mask(offset, -half, _CMP_LT_OQ), offset,
                              length);
}

TARGET HOT_INLINE void sift_in(const struct sieve *sieve, const struct run_of_slots *runs,
                               size_t run_count, struct shelf *shelf, bool is_flat)
{
    const struct grid *grid = sieve->grid;
    const struct herd *herd = sieve->herd;
    const __m512i strides = _mm512_mul_epu32(_mm512_set_epi64(7, 6, 5, 4, 3, 2, 1, 0),
                                             _mm512_set1_epi64((int64_t)herd->stock.stride));
    const __m512i skipped = _mm512_set1_epi64((int64_t)sieve->skipped);
    const __m512d limit = _mm512_set1_pd(sieve->radius_squared);
    size_t count = shelf->members.count;
    for (const struct run_of_slots *run = runs; run < runs + run_count; run++) {
        for (size_t slot = run->first; slot < run->end; slot += LANES) {
            const size_t left = run->end - slot;
            const __mmask8 valid = (__mmask8)((1U << (left < LANES ? left : LANES)) - 1);
            const __m512i places = strides + (int64_t)stock_slot(&herd->stock, slot);
            const __m512d dx = offsets(&grid->x, sieve->centre.x, herd->xs + slot, valid);
            const __m512d dy = offsets(&grid->y, sieve->centre.y, herd->ys + slot, valid);
            const __m512d dz = is_flat ? _mm512_setzero_pd()
                                       : offsets(&grid->z, sieve->centre.z, herd->zs + slot, valid);
            const __m512d squared = is_flat ? dx * dx + dy * dy : dx * dx + dy * dy + dz * dz;
            const __mmask8 passes = _mm512_mask_cmp_pd_mask(
                _mm512_mask_cmpneq_epi64_mask(valid, places, skipped), squared, limit, _CMP_LE_OQ);
            _mm512_storeu_si512(shelf->places + count, _mm512_maskz_compress_epi64(passes, places));
            _mm512_storeu_pd(shelf->dx + count, _mm512_maskz_compress_pd(passes, dx));
            _mm512_storeu_pd(shelf->dy + count, _mm512_maskz_compress_pd(passes, dy));
            if (!is_flat)
                _mm512_storeu_pd(shelf->dz + count, _mm512_maskz_compress_pd(passes, dz));
            count += (size_t)__builtin_popcount(passes);
        }
    }
    shelf->members.count = count;
}

const struct lanes LANES_AVX512 = {sift, mix, add_up};

#endif
