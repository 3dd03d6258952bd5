/* Splitting delimited text into rows of fields, with quotes as in RFC 4180. */
#ifndef ENGINE_INPUT_FIELDS_H
#define ENGINE_INPUT_FIELDS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_FIELDS = 1000 };

/* A stretch of the text, without its padding and enclosing quotes. */
struct field {
    char *start;
    size_t size;
    bool quoted;
};

struct row {
    size_t count;
    struct field fields[MAX_FIELDS];
};

/* The start of a line of a source's text. */
struct cursor {
    char *at;
    uint32_t line;
};

enum split { SPLIT_OK, SPLIT_BAD_QUOTE, SPLIT_TOO_WIDE };

/* Reads one row and moves the cursor past it. It leaves the text as it is. */
enum split fields_split(struct cursor *cursor, char separator, struct row *row);

/* Makes a field a string, in place. Its row cannot be split again. */
const char *field_extract(const struct field *field);

/* Whether two names are the same but for letter case, spaces and punctuation, as "Age From" and
 * "age_from" are. */
bool same_name(const char *text, size_t text_size, const char *name, size_t name_size);

/* The bytes of the space character at `at`, which may be a no-break or a thin one; 0 if none. */
size_t space_size(const char *at);

#endif
