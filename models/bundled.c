#include "models/bundled.h"

const struct weft_model *const bundled_models[] = {&phold_model, &projection_model,
                                                   &synthetic_model, NULL};
