/* Splitting delimited text into rows of fields, with quotes as in RFC 4180. */
#ifndef ENGINE_INPUT_FIELDS_H
#define ENGINE_INPUT_FIELDS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_FIELDS = 1000 };

/* A stretch of the text, without its enclosing quotes. */
struct field {
    char *start;
    size_t size;
    bool quoted;
};

struct row {
    size_t count;
    struct field fields[MAX_FIELDS];
};

/* A place in a text that ends with a NUL. */
struct cursor {
    char *at;
    uint32_t line;
};

enum split { SPLIT_OK, SPLIT_BAD_QUOTE, SPLIT_TOO_WIDE };

/* Reads one field, and leaves the cursor at what ends it: the separator, '\n' or '\r'. False if the
 * cursor stops at anything else: the NUL, text after the quotes, or `longest` bytes into them. */
bool field_split(struct cursor *cursor, char separator, size_t longest, struct field *field);

struct field field_trimmed(struct field field);

/* Reads one row of a source's text, trims its fields, and moves the cursor past it. It leaves the
 * text as it is. */
enum split fields_split(struct cursor *cursor, char separator, struct row *row);

/* Copies at most `room` bytes, with doubled quotes made single, and returns how many. */
size_t field_copy(const struct field *field, char *to, size_t room);

/* Makes a field a string, in place. Its row cannot be split again. */
const char *field_extract(const struct field *field);

/* Whether two names are the same but for letter case, spaces and punctuation, as "Age From" and
 * "age_from" are. */
bool same_name(const char *text, size_t text_size, const char *name, size_t name_size);

/* The bytes of the space character at `at`, which may be a no-break or a thin one; 0 if none. */
size_t space_size(const char *at);

#endif
