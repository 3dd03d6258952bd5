/* The values that a sweep gives one parameter: "a,b,c", "from:to:step", or both mixed. */
#ifndef CLI_SWEEP_VALUES_H
#define CLI_SWEEP_VALUES_H

#include "engine/run/run.h"

enum { MAX_VALUES = 10000 };

/* Each is in range and differs from the others. A number is spelled as Weft writes it. */
struct values {
    const struct weft_param *param;
    const char **texts;
    uint32_t count;
};

/* They last as long as the run, which is left with the last of them. On false it has failed. */
bool values_parse(struct values *values, struct weft_run *run, const char *name, const char *list);

static inline bool is_textual(const struct weft_param *param)
{
    return param->kind == WEFT_PARAM_TEXT || param->kind == WEFT_PARAM_FILE;
}

#endif
