/* Numbers as users write them in parameters and options, whatever the host program's locale. */
#ifndef ENGINE_RUN_NUMERAL_H
#define ENGINE_RUN_NUMERAL_H

#include <stdbool.h>
#include <stdint.h>

/* Holds every int64_t and every uint64_t. */
typedef __int128_t wide_integer;

/* Below this, a double holds every integer. */
#define EXACT_INTEGER_LIMIT 0x1p53

/* Returned by value, so that `numeral_of_real(x).text` can be an argument of printf. */
struct numeral {
    char text[48];
};

/* Short text that reads back as exactly `value`; "inf" and "-inf" for the infinities. */
struct numeral numeral_of_real(double value);
struct numeral numeral_of_integer(wide_integer value);

/* Rounded for people, such as "512M" or "1.5G". */
struct numeral numeral_of_size(uint64_t bytes);

/* Each takes the whole text, but for spaces around it, or returns false. */

/* Decimal notation or "inf". NaN and numbers beyond the range of a double are refused. */
bool numeral_to_real(const char *text, double *value);

/* Up to 36 digits, or any notation such as 2e6 for a whole number below EXACT_INTEGER_LIMIT. */
bool numeral_to_integer(const char *text, wide_integer *value);

/* Bytes, or a number with K, M, G or T (also KB or KiB, and so on), all powers of 1024. */
bool numeral_to_size(const char *text, uint64_t *bytes);

#endif
