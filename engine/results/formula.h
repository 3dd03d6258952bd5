/* Text that a spreadsheet would run. In a table it has an apostrophe in front. */
#ifndef ENGINE_RESULTS_FORMULA_H
#define ENGINE_RESULTS_FORMULA_H

#include <stdbool.h>
#include <string.h>

/* It looks past spaces, which a spreadsheet may trim, and past apostrophes, so that a reader can
 * always tell the one that was added: it is the first of a cell for which this holds. */
static inline bool looks_like_formula(const char *text)
{
    text += strspn(text, " '");
    return *text && strchr("=+-@\t\r", *text);
}

#endif
