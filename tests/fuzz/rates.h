/* Reading an input as demographic rates or as a population, and using what was read. */
#ifndef TESTS_FUZZ_RATES_H
#define TESTS_FUZZ_RATES_H

#include "tests/fuzz/harness.h"

/* The first letter of the first file's name says what it is to hold: mortality, fertility, other
 * rates, transitions or a population. A name that ends in "strata" may have those. Two files are
 * read as a list, one for each sex. */
void read_rates(struct weft_setup *setup, const struct input *input);

#endif
