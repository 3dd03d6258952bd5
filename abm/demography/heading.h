/* The top of a text file of the Human Mortality Database or the Human Fertility Database: a title
 * that says what the numbers are, and a header. */
#ifndef ABM_DEMOGRAPHY_HEADING_H
#define ABM_DEMOGRAPHY_HEADING_H

#include "engine/input/fields.h"
#include "engine/input/source.h"

struct heading {
    struct cursor header;
    char title[512]; /* the letters, in lower case, and the digits of the lines above the header */
};

/* Looks for a line that names a year or a cohort, above a row of numbers. */
bool heading_find(const struct source *source, struct heading *heading);

bool heading_names(const struct heading *heading, const char *column);

/* If spaces part the columns, puts one tab in their place from the header on, so that table_parse
 * can read the text. Every line keeps its number. */
void heading_separate(const struct source *source, const struct heading *heading);

#endif
