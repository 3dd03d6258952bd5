/* Numbers as people write them, read without regard to the host's locale. */
#ifndef ENGINE_INPUT_NUMBER_H
#define ENGINE_INPUT_NUMBER_H

#include <stdbool.h>

/* A set of decimal marks. The mark that is not the decimal one may separate thousands, as spaces
 * and apostrophes always may. */
enum marks { MARK_NONE = 0, MARK_POINT = 1, MARK_COMMA = 2, MARK_BOTH = 3 };

/* Reads all of `text` as a finite number with the one decimal mark given. */
bool number_parse(const char *text, enum marks mark, double *value);

/* The decimal marks under which `text` is a number: both for "12" and "1,234", a point for "0.125"
 * and "1,234,567", none for "n/a". */
enum marks number_marks(const char *text);

/* Whether `text` is a number with a separator of thousands, given the one decimal mark. */
bool number_is_grouped(const char *text, enum marks mark);

#endif
