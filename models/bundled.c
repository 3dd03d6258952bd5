#include "models/bundled.h"

/* Weak, so that the command links while a model is not yet in the tree. */
#pragma weak phold_model
#pragma weak projection_model

const struct weft_model *const bundled_models[] = {&phold_model, &projection_model, NULL};
