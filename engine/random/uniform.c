/* Seeding, and choices among finitely many outcomes. */
#include <inttypes.h>
#include <math.h>

#include <weft/random.h>

#include "engine/random/domain.h"
#include "mm/undo.h"

/* The SplitMix64 finaliser: a bijection in which every input bit reaches every output bit. */
static uint64_t scramble(uint64_t x)
{
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9U;
    x = (x ^ x >> 27) * 0x94d049bb133111ebU;
    return x ^ x >> 31;
}

struct weft_random weft_random_stream(uint64_t seed, uint64_t number)
{
    /* Each step can be undone, so different pairs start from different states. The exception is
     * the pair that would give all zeros, a state that the generator never leaves. */
    const uint64_t golden = 0x9e3779b97f4a7c15U;
    const uint64_t family = scramble(seed + golden);
    const uint64_t a = scramble(family + number * golden);
    const uint64_t b = scramble(a + family + golden);
    return (struct weft_random){a, (a | b) != 0 ? b : golden};
}

/* Lemire's method: the high word of bits * count, unless the low word shows that these bits are
 * among the 2^64 mod count that would favour some results. */
static inline uint64_t below(struct weft_random *random, uint64_t count)
{
    __uint128_t product = (__uint128_t)weft_random_bits(random) * count;
    if (__builtin_expect((uint64_t)product < count, 0)) {
        const uint64_t surplus = -count % count;
        while ((uint64_t)product < surplus)
            product = (__uint128_t)weft_random_bits(random) * count;
    }
    return (uint64_t)(product >> 64);
}

uint32_t weft_index(struct weft_random *random, uint32_t count)
{
    undo_note(random, sizeof *random);
    REQUIRE(count > 0, 0, "weft_index: the count is 0; there must be something to choose from");
    return (uint32_t)below(random, count);
}

int64_t weft_integer(struct weft_random *random, int64_t low, int64_t high)
{
    undo_note(random, sizeof *random);
    REQUIRE(low <= high, low,
            "weft_integer: the range %" PRId64 " to %" PRId64 " is empty; give the low end first",
            low, high);
    const uint64_t count = (uint64_t)high - (uint64_t)low + 1; /* 0 stands for 2^64 */
    return (int64_t)((uint64_t)low + (count ? below(random, count) : weft_random_bits(random)));
}

size_t weft_choice(struct weft_random *random, const double *weights, size_t count)
{
    undo_note(random, sizeof *random);
    REQUIRE(count > 0 && weights, 0, "weft_choice: there are no weights; give at least one");
    double total = 0;
    for (size_t i = 0; i < count; i++) {
        REQUIRE(weights[i] >= 0, 0, "weft_choice: weight %zu is %g; it must be 0 or more", i,
                weights[i]);
        total += weights[i];
    }
    REQUIRE(total > 0 && total < INFINITY, 0,
            "weft_choice: the weights add up to %g; the sum must be finite and above 0", total);

    /* Subnormal weights are scaled up, or the target would be rounded to a few values. The last
     * partial sum then equals the total, which exceeds the target: no weight of 0 is chosen. */
    const double scale = total < 0x1p-900 ? 0x1p200 : 1;
    const double target = weft_uniform(random) * (total * scale);
    double sum = 0;
    for (size_t i = 0; i < count - 1; i++) {
        sum += weights[i];
        if (target < sum * scale)
            return i;
    }
    return count - 1;
}
