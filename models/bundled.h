/* The models that come with the weft command. */
#ifndef MODELS_BUNDLED_H
#define MODELS_BUNDLED_H

#include <weft/model.h>

extern const struct weft_model phold_model, projection_model, synthetic_model;

/* In the order of `weft list`. Ends with NULL. */
extern const struct weft_model *const bundled_models[];

#endif
