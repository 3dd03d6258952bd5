/* The models that come with the weft command. */
#ifndef MODELS_BUNDLED_H
#define MODELS_BUNDLED_H

#include <weft/model.h>

/* make writes the list, with BUNDLED(NAME_model) for each file models/NAME.c. */
#define BUNDLED(variable) extern const struct weft_model variable;
#include "build/bundled.def"
#undef BUNDLED

/* In alphabetical order. Ends with NULL. */
extern const struct weft_model *const bundled_models[];

#endif
