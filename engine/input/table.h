/* The table behind weft/input.h, for readers in the library that need more than a model does. */
#ifndef ENGINE_INPUT_TABLE_H
#define ENGINE_INPUT_TABLE_H

#include <weft/input.h>

#include "engine/input/source.h"

enum { TABLE_MAX_ROWS = 1000000 };

/* weft_input_read for a source that is loaded already, so that a caller can first see whether it
 * is in another format. The table takes over the text. */
const struct weft_input *table_parse(const struct source *source, const char *columns);

const struct source *table_source(const struct weft_input *input);

uint32_t table_line(const struct weft_input *input, size_t row);

#endif
