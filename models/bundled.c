#include "models/bundled.h"

const struct weft_model *const bundled_models[] = {
#define BUNDLED(variable) &(variable),
#include "build/bundled.def"
    NULL,
};
