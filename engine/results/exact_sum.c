#include "engine/results/exact_sum.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

enum { MOST_TERMS = 1 << 29 }; /* of under 2^32 each: two such sums fit in a limb */

static const int64_t LIMB = INT64_C(1) << 32;

/* Leaves every limb but the last in [0, 2^32). */
static void carry(struct exact_sum *sum)
{
    for (size_t i = 0; i + 1 < EXACT_LIMBS; i++) {
        const int64_t rest = sum->limbs[i] & (LIMB - 1);
        sum->limbs[i + 1] += (sum->limbs[i] - rest) / LIMB;
        sum->limbs[i] = rest;
    }
    sum->terms = 1;
}

void exact_add(struct exact_sum *sum, double term)
{
    if (!isfinite(term)) {
        sum->infinite += term;
        return;
    }
    uint64_t bits = 0;
    memcpy(&bits, &term, sizeof bits);
    const uint64_t exponent = bits >> 52 & 0x7ff;
    const uint64_t digits = (bits & ((UINT64_C(1) << 52) - 1)) | (uint64_t)(exponent != 0) << 52;
    const uint64_t position = exponent - (exponent != 0);
    const uint64_t above = digits >> (32 - position % 32);
    const int64_t sign = bits >> 63 ? -1 : 1;

    int64_t *limbs = &sum->limbs[position / 32];
    limbs[0] += sign * (int64_t)(uint32_t)(digits << position % 32);
    limbs[1] += sign * (int64_t)(uint32_t)above;
    limbs[2] += sign * (int64_t)(above >> 32);
    if (++sum->terms >= MOST_TERMS)
        carry(sum);
}

void exact_merge(struct exact_sum *sum, struct exact_sum *part)
{
    for (size_t i = 0; i < EXACT_LIMBS; i++)
        sum->limbs[i] += part->limbs[i];
    sum->infinite += part->infinite;
    sum->terms += part->terms;
    if (sum->terms >= MOST_TERMS)
        carry(sum);
    *part = (struct exact_sum){0};
}

/* The first 64 bits, with the last one set if any below is, round as the whole number does. */
static double round_magnitude(const int64_t *limbs)
{
    int top = EXACT_LIMBS - 1;
    while (top > 1 && limbs[top] == 0)
        top--;
    uint64_t bits = (uint64_t)limbs[top] << 32 | (uint64_t)limbs[top - 1];
    if (top == 1)
        return ldexp((double)bits, -1074);

    const int shift = __builtin_clzll(bits);
    const uint64_t third = (uint64_t)limbs[top - 2] << shift;
    bits = bits << shift | third >> 32 | ((uint32_t)third != 0);
    for (int i = 0; i < top - 2; i++)
        bits |= limbs[i] != 0;
    return ldexp((double)bits, 32 * (top - 1) - shift - 1074);
}

double exact_value(const struct exact_sum *sum)
{
    if (sum->infinite != 0 || sum->terms == 0)
        return sum->infinite;
    struct exact_sum copy = *sum;
    carry(&copy);
    const bool negative = copy.limbs[EXACT_LIMBS - 1] < 0;
    if (negative) {
        for (size_t i = 0; i < EXACT_LIMBS; i++)
            copy.limbs[i] = -copy.limbs[i];
        carry(&copy);
    }
    return negative ? -round_magnitude(copy.limbs) : round_magnitude(copy.limbs);
}
