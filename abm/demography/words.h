/* The words of a line of a source's text, in formats that put spaces between them. A spreadsheet
 * may have saved such a file again, so its separators and quotes part words too. */
#ifndef ABM_DEMOGRAPHY_WORDS_H
#define ABM_DEMOGRAPHY_WORDS_H

#include "engine/input/fields.h"

/* Moves past the next word, which is empty at the end of the line. */
struct field word_next(char **at);

/* The same, but a comma inside the word is kept, as it may be a decimal mark. */
struct field word_next_number(char **at);

/* Compares as same_name does. */
bool word_is(struct field word, const char *name);

/* Whether it starts as a number does. */
bool word_is_numeric(struct field word);

struct cursor line_after(struct cursor line);

#endif
