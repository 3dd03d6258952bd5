/* A model whose shape and every step come from the seed. It allocates, resizes, frees, sends
 * payloads and pointers of its own, draws as many variates as its state says, and writes rows. */
#ifndef TESTS_KERNEL_RANDOM_MODEL_H
#define TESTS_KERNEL_RANDOM_MODEL_H

#include <weft/model.h>

extern const struct weft_model random_model;

/* Parameters and options for the model of this seed, for about `events` events. */
const char *random_settings(uint64_t seed, uint32_t events);

#endif
