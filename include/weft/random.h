/* Random streams and the usual distributions.
 *
 * Every LP has a stream, `lp->random`, that depends on the seed and the LP's number alone. A
 * stream is a plain value: keep more of them in an LP's state, and they are undone with it.
 *
 * An argument outside a distribution's domain fails the run as a model check does. */
#ifndef WEFT_RANDOM_H
#define WEFT_RANDOM_H

#include <stddef.h>
#include <stdint.h>

#include <weft/api.h>

struct weft_random {
    uint64_t a, b;
};

/* The stream `number` of the family `seed`. For a further stream of an LP's own, take the seed
 * from weft_random_bits(lp->random). */
WEFT_API struct weft_random weft_random_stream(uint64_t seed, uint64_t number);

/* A model's twin draws by this one call, in place of a hook for each of two stores. */
WEFT_API uint64_t weft_hook_random_bits_(struct weft_random *random);

/* 64 random bits, by Blackman and Vigna's xoroshiro128++. */
static inline uint64_t weft_random_bits(struct weft_random *random)
{
#ifdef WEFT_TWIN_
    return weft_hook_random_bits_(random);
#else
    const uint64_t a = random->a;
    const uint64_t sum = a + random->b;
    const uint64_t mixed = a ^ random->b;
    random->a = (a << 49 | a >> 15) ^ mixed ^ mixed << 21;
    random->b = mixed << 28 | mixed >> 36;
    return (sum << 17 | sum >> 47) + a;
#endif
}

/* Uniform on [0, 1). */
static inline double weft_uniform(struct weft_random *random)
{
    return (double)(int64_t)(weft_random_bits(random) >> 11) * (1.0 / 9007199254740992.0);
}

/* Each of 0 to count - 1 equally likely: an LP, or an index. */
WEFT_API uint32_t weft_index(struct weft_random *random, uint32_t count);

/* Each of low to high, both included, equally likely. */
WEFT_API int64_t weft_integer(struct weft_random *random, int64_t low, int64_t high);

/* An infinite mean gives infinity, so that `1 / rate` is right for a rate of zero. */
WEFT_API double weft_exponential(struct weft_random *random, double mean);

WEFT_API double weft_normal(struct weft_random *random, double mean, double deviation);

/* The mean is shape * scale. */
WEFT_API double weft_gamma(struct weft_random *random, double shape, double scale);

WEFT_API int64_t weft_poisson(struct weft_random *random, double mean);

WEFT_API int64_t weft_binomial(struct weft_random *random, int64_t trials, double probability);

/* k in 1 to count, with a probability proportional to k to the power of -exponent. */
WEFT_API int64_t weft_zipf(struct weft_random *random, int64_t count, double exponent);

/* An index below `count`, with a probability proportional to its weight. */
WEFT_API size_t weft_choice(struct weft_random *random, const double *weights, size_t count);

#endif
