#include "engine/results/decimal.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FEWEST_DIGITS = 15, MOST_DIGITS = 17, FRACTION_BITS = 52, BIAS = 1023 };

/* Between these, %g writes no exponent, and the digits can be worked out in 128 bits. */
enum { LOWEST_POWER = -4 };
static const double LOWEST = 1e-4, BEYOND = 1e15;

/* Writes digits / 10^decimals. */
static size_t format_fixed(char text[NUMBER_SIZE], uint64_t digits, uint32_t decimals,
                           bool is_negative)
{
    for (; decimals && digits % 10 == 0; decimals--)
        digits /= 10;
    char backwards[NUMBER_SIZE];
    char *const end = backwards + NUMBER_SIZE;
    char *at = end;
    for (uint32_t place = 0; digits || place <= decimals; place++, digits /= 10) {
        if (place && place == decimals)
            *--at = '.';
        *--at = (char)('0' + digits % 10);
    }
    if (is_negative)
        *--at = '-';
    const size_t length = (size_t)(end - at);
    memcpy(text, at, length);
    text[length] = '\0';
    return length;
}

size_t format_integer(char text[NUMBER_SIZE], uint64_t magnitude, bool is_negative)
{
    return format_fixed(text, magnitude, 0, is_negative);
}

/* The magnitude is mantissa / 2^shift. With so many decimals, its digits are mantissa * 5^decimals
 * / 2^(shift - decimals), and in that numerator's units the next double is 5^decimals away. This
 * is many times as fast as printf and strtod. */
static size_t format_usual(char text[NUMBER_SIZE], double magnitude, bool is_negative)
{
    static const double POWERS[] = {1e-3, 1e-2, 1e-1, 1e0,  1e1,  1e2,  1e3,  1e4,  1e5, 1e6,
                                    1e7,  1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    uint64_t bits = 0;
    memcpy(&bits, &magnitude, sizeof bits);
    const uint64_t unit = UINT64_C(1) << FRACTION_BITS;
    const uint64_t mantissa = bits % unit + unit;
    const uint32_t shift = BIAS + FRACTION_BITS - (uint32_t)(bits / unit);

    uint32_t decimals = FEWEST_DIGITS - 1 - LOWEST_POWER;
    for (const double *power = POWERS; magnitude >= *power; power++)
        decimals--;
    uint64_t gap = 1;
    for (uint32_t i = 0; i < decimals; i++)
        gap *= 5;

    for (uint32_t count = FEWEST_DIGITS;; count++, decimals++, gap *= 5) {
        const __uint128_t exact = (__uint128_t)mantissa * gap;
        const uint64_t step = UINT64_C(1) << (shift - decimals);
        const uint64_t below = (uint64_t)(exact >> (shift - decimals));
        const uint64_t rest = (uint64_t)exact & (step - 1);
        const bool rounds_up = 2 * rest + below % 2 > step;
        /* Below a power of two, the doubles lie twice as close. */
        const uint64_t error = rounds_up ? step - rest : rest << (mantissa == unit);
        if (2 * error < gap || count == MOST_DIGITS)
            return format_fixed(text, below + rounds_up, decimals, is_negative);
    }
}

size_t format_real(char text[NUMBER_SIZE], double value)
{
    const double magnitude = fabs(value);
    if (magnitude < BEYOND && value == (double)(int64_t)value)
        return format_integer(text, (uint64_t)magnitude, signbit(value));
    if (magnitude >= LOWEST && magnitude < BEYOND)
        return format_usual(text, magnitude, signbit(value));
    for (int digits = FEWEST_DIGITS;; digits++) {
        const int length = snprintf(text, NUMBER_SIZE, "%.*g", digits, value);
        if (digits == MOST_DIGITS || strtod(text, NULL) == value)
            return (size_t)length;
    }
}
