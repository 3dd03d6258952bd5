/* What the bytes of a file are: text in some encoding, or another format. */
#ifndef ENGINE_INPUT_ENCODING_H
#define ENGINE_INPUT_ENCODING_H

#include <stdbool.h>
#include <stddef.h>

/* No byte of any encoding becomes more bytes of UTF-8 than this. */
enum { ENCODING_MAX_GROWTH = 3 };

struct encoding {
    const char *name; /* iconv's; NULL for UTF-8 */
    size_t mark_size; /* of the byte-order mark in front */
    bool guessed;
};

/* Words for a message, such as "a PDF document", or NULL if the file may be text. It looks only at
 * the first few bytes. */
const char *encoding_foreign_format(const char *bytes, size_t size);

/* The first byte that is not part of well-formed UTF-8, or NULL. */
char *encoding_find_bad_utf8(const char *text);

/* Puts '?' for each control character and each byte that is not UTF-8, so that a message which
 * quotes a file is one line that any terminal shows. */
void encoding_make_printable(char *text);

struct encoding encoding_detect(const char *bytes, size_t size);

/* Writes UTF-8 to `text`, which holds size * ENCODING_MAX_GROWTH bytes. False if `bytes` are not
 * valid. In a guessed encoding, a byte without a meaning becomes U+FFFD instead. */
bool encoding_convert(const struct encoding *encoding, char *bytes, size_t size, char *text,
                      size_t *text_size);

#endif
