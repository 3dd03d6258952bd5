/* Numbers as text, which ends in a zero byte. Each returns the length. For any thread that is in
 * the C locale. */
#ifndef ENGINE_RESULTS_DECIMAL_H
#define ENGINE_RESULTS_DECIMAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { NUMBER_SIZE = 32 };

size_t format_integer(char text[NUMBER_SIZE], uint64_t magnitude, bool is_negative);

/* As the first of %.15g, %.16g and %.17g that reads back exactly. Digests depend on that. */
size_t format_real(char text[NUMBER_SIZE], double value);

#endif
