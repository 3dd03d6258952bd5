/* One declared value, a parameter or an option, in the struct `base` that holds it. */
#ifndef ENGINE_RUN_VALUE_H
#define ENGINE_RUN_VALUE_H

#include <stdbool.h>

#include <weft/params.h>

#include "engine/run/message.h"
#include "engine/run/numeral.h"

void value_reset(const struct weft_param *param, void *base);

/* Stores what `text` stands for, or says why not. A text or a path is stored as that pointer. */
bool value_parse(const struct weft_param *param, void *base, const char *text, struct message *why);

/* As a user would write it; nothing for a missing text or path. */
void value_format(const struct weft_param *param, const void *base, struct message *out);

/* The allowed values, as in "a whole number from 1 to 100". */
void value_describe(const struct weft_param *param, struct message *out);

/* NULL if the declaration is sound, or else what is wrong with it. */
const char *value_fault(const struct weft_param *param);

/* For a text or a path. */
const char *value_text(const struct weft_param *param, const void *base);

#endif
