/* A model that makes every call of agents.h at random, and fails if the layer ever disagrees with
 * its own naive books. */
#ifndef TESTS_AGENTS_RANDOM_AGENTS_MODEL_H
#define TESTS_AGENTS_RANDOM_AGENTS_MODEL_H

#include <weft/model.h>

/* Its parameters are in random_agents_model.c. The second also shares agents. */
extern const struct weft_model random_agents_model, random_sharers_model;

/* Parameters and a seed, for a run whose events grow with `length`. */
const char *random_agents_settings(uint64_t seed, uint32_t length);

#endif
