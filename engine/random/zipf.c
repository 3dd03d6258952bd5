/* Zipf's distribution, by rejection from a staircase.
 *
 * Octave j holds the ranks from 2^j to 2^(j+1) - 1. Giving all of them the weight of the first
 * makes the octaves' weights a geometric series, so an octave is drawn by inversion. The rank in
 * it is an exact integer, however large, and is kept with probability (2^j / rank)^exponent. At
 * least a third of the tries succeed, for any count and exponent. */
#include <inttypes.h>
#include <math.h>

#include <weft/random.h>

#include "engine/random/domain.h"
#include "mm/undo.h"

/* j below `octaves`, in proportion to exp(growth * j). Rounding may give `octaves` itself. */
static int draw_octave(struct weft_random *random, int octaves, double growth)
{
    const double u = weft_uniform(random);
    if (growth == 0)
        return (int)(u * octaves);
    return (int)(log1p(u * expm1(growth * octaves)) / growth);
}

int64_t weft_zipf(struct weft_random *random, int64_t count, double exponent)
{
    undo_note(random, sizeof *random);
    REQUIRE(count >= 1, 1, "weft_zipf: the count is %" PRId64 "; it must be 1 or more", count);
    REQUIRE(exponent >= 0 && exponent < INFINITY, 1,
            "weft_zipf: the exponent is %g; it must be finite and 0 or more", exponent);

    const int octaves = 64 - __builtin_clzll((uint64_t)count);
    for (;;) {
        const int octave = draw_octave(random, octaves, (1 - exponent) * M_LN2);
        if (octave >= octaves)
            continue;
        const uint64_t first = UINT64_C(1) << octave;
        const uint64_t rank = first + (weft_random_bits(random) & (first - 1));
        if (rank > (uint64_t)count)
            continue;
        if (rank == first || weft_uniform(random) < pow((double)first / (double)rank, exponent))
            return (int64_t)rank;
    }
}
