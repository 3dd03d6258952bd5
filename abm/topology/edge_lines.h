/* The lines of an edge list, split into fields, with comments and empty rows left out. */
#ifndef ABM_TOPOLOGY_EDGE_LINES_H
#define ABM_TOPOLOGY_EDGE_LINES_H

#include "engine/input/fields.h"
#include "engine/input/source.h"

struct edge_lines {
    const struct source *source;
    struct cursor cursor;
    char separator;         /* ' ' for any blanks; 0 to take it from each line */
    uint32_t directed_line; /* of the last comment so far that says "directed", or 0 */
    size_t width;           /* of the header, or 0 */
    bool begins_with_other; /* the header's first column is not an id */

    /* The current line. */
    uint32_t line;
    char separator_used;
    struct row row;   /* with no empty field at its end */
    char *attributes; /* what networkx puts in braces, without them; or NULL */
};

/* False at the end. It may blank out parts of the text, but a line splits the same way again. */
bool edge_lines_next(struct edge_lines *lines);

/* Takes the next key and value, without their quotes. `at` starts as `attributes`. False after the
 * last. */
bool edge_lines_attribute(const char **at, struct field *key, struct field *value);

#endif
