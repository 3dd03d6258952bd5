/* A stepped model whose space and every step come from the seed. */
#ifndef TESTS_STEPS_MIXTURE_H
#define TESTS_STEPS_MIXTURE_H

#include "tests/steps/stage.h"

struct stage random_stage(uint64_t seed);

#endif
