/* Text that a spreadsheet would run. In a table it has an apostrophe in front. */
#ifndef ENGINE_RESULTS_FORMULA_H
#define ENGINE_RESULTS_FORMULA_H

#include <stdbool.h>
#include <string.h>

/* It looks past spaces and quotes, which a spreadsheet may drop, and past apostrophes, so that a
 * reader can always tell the one that was added: it is the first of a text for which this holds. */
static inline bool looks_like_formula(const char *text)
{
    text += strspn(text, " '\"");
    return *text && strchr("=+-@\t\r", *text);
}

/* The same for a place in a cell. A spreadsheet that splits at semicolons or tabs does not see the
 * cell's quotes, so it begins a cell after each of those, and after a line break. */
static inline bool formula_begins_at(const char *cell, const char *at)
{
    return (at == cell || strchr(";\t\r\n", at[-1])) && looks_like_formula(at);
}

#endif
