/* Finding a table's header, and with it the separator, among the first lines of a source. */
#ifndef ENGINE_INPUT_HEADER_H
#define ENGINE_INPUT_HEADER_H

#include "engine/input/fields.h"
#include "engine/input/source.h"

enum { HEADER_MAX_LINE = 100, MAX_WANTED = 64 };

#define HEADER_SEPARATORS ",;\t|"
#define COLUMN_ABSENT SIZE_MAX

/* One entry of the list that weft_input_read was given. */
struct column {
    const char *names; /* as in "age_from|age" */
    size_t names_size;
    int name_size; /* of the first, for "%.*s" */
    bool optional;
    size_t position; /* in the file, or COLUMN_ABSENT */
};

struct header {
    uint32_t line;
    char separator;
    size_t width;       /* its fields */
    size_t named_width; /* the same without the empty ones at the end */
    struct cursor body;
    size_t column_count;
    struct column columns[MAX_WANTED];
};

/* The header is the line that names the most of the `wanted` columns. Refuses the source if that
 * lacks a required one, or has one twice. */
void header_find(const struct source *source, const char *wanted, struct header *header);

#endif
