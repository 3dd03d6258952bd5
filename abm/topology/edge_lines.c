#include "abm/topology/edge_lines.h"

#include <string.h>
#include <strings.h>

/* Each search for the end of attributes may pass over the whole line. */
enum { MOST_BRACES = 32 };

static bool has(const char *start, const char *end, char byte)
{
    while (start < end && *start != byte)
        start++;
    return start < end;
}

static bool says_directed(const char *start, const char *end)
{
    static const char *const forms[] = {"directed",    "directed: true",  "directed: yes",
                                        "directed: 1", "directed = true", "directed = yes",
                                        "directed = 1"};
    start += strspn(start, "#%/\" \t");
    while (end > start && strchr(",;\" \t", end[-1]))
        end--;
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++)
        if (same_name(start, (size_t)(end - start), forms[i], strlen(forms[i])))
            return true;
    return strncasecmp(start, "directed graph", strlen("directed graph")) == 0;
}

static bool is_comment(const char *start)
{
    return *start == '#' || *start == '%' || strncmp(start, "//", 2) == 0 ||
           strncmp(start, "\"#", 2) == 0 || strncmp(start, "sep=", 4) == 0;
}

/* Under a header whose first column is no id, as in colour,source,target. */
static bool begins_with_colour(const struct edge_lines *lines, const char *start)
{
    start += *start == '"';
    const size_t digits = *start == '#' ? strspn(start + 1, "0123456789abcdefABCDEF") : 0;
    return lines->begins_with_other && (digits == 3 || digits == 6 || digits == 8) &&
           (start[1 + digits] == lines->separator || start[1 + digits] == '"');
}

/* The first of `stops` that is outside Python's quotes and brackets, or else the line's end. */
static const char *skip_literal(const char *at, const char *stops)
{
    char quote = '\0';
    for (size_t depth = 0; *at != '\n' && (quote || depth || !strchr(stops, *at)); at++) {
        if (quote && *at == '\\')
            at += at[1] != '\n';
        else if (quote)
            quote = (char)(*at == quote ? '\0' : quote);
        else if (*at == '\'' || *at == '"')
            quote = *at;
        else if (strchr("([{", *at))
            depth++;
        else if (depth && strchr(")]}", *at))
            depth--;
    }
    return at;
}

static struct field literal_between(const char *start, const char *end)
{
    while (start < end && strchr(" \t'\"", *start))
        start++;
    while (end > start && strchr(" \t'\"", end[-1]))
        end--;
    return (struct field){(char *)start, (size_t)(end - start), false};
}

bool edge_lines_attribute(const char **at, struct field *key, struct field *value)
{
    const char *colon = skip_literal(*at, ":}");
    if (*colon != ':')
        return false;
    const char *end = skip_literal(colon + 1, ",}");
    *key = literal_between(*at, colon);
    *value = literal_between(colon + 1, end);
    *at = end + (*end == ',');
    return true;
}

/* They are the last thing on the line, and have keys or nothing. Other braces are a cell's. */
static bool are_attributes(const char *brace)
{
    const char *close = skip_literal(brace + 1, "}");
    return *close == '}' && strchr("#\n", close[1 + strspn(close + 1, " \t,;")]) &&
           (has(brace, close, ':') || brace + 1 + strspn(brace + 1, " ") == close);
}

/* "Stop #1" is a name, and "#N/A" is a spreadsheet's error. In the columns of a header, so is
 * "#ff0000", and whatever another cell follows. */
static bool begins_comment(const struct edge_lines *lines, const char *at, bool is_in_last_cell,
                           size_t column)
{
    if ((at[1] >= '0' && at[1] <= '9') || (at[1] >= 'A' && at[1] <= 'Z'))
        return false;
    if (column >= lines->width)
        return true;
    if (lines->separator == ' ')
        return strchr(" \t\n", at[1]) != NULL;
    if (column + 1 < lines->width && !is_in_last_cell)
        return false;
    return at[-1] != lines->separator || strchr(" \n", at[1]);
}

/* Where the fields end: at a comment, at attributes, or with the line. */
static char *fields_end(const struct edge_lines *lines, char *start, char *end)
{
    bool is_quoted = false;
    size_t column = 0, braces = 0;
    const char *last = memrchr(start, lines->separator, (size_t)(end - start));
    for (char *at = start + 1; at < end; at++) {
        is_quoted ^= at[-1] == '"';
        if (is_quoted || !strchr(" \t,;|", at[-1]))
            continue;
        column += lines->separator == ' ' ? strchr(" \t", at[-1]) && !strchr(" \t", *at)
                                          : at[-1] == lines->separator;
        if ((*at == '#' && begins_comment(lines, at, !last || last < at, column)) ||
            (*at == '{' && braces++ < MOST_BRACES && are_attributes(at)))
            return at;
    }
    return end;
}

/* A comma after two numbers, as in "1 2 0,5", is in the cost. */
static char separator_of(const char *start, const char *end)
{
    bool is_quoted = false, has_comma = false, has_tab = false;
    for (const char *at = start; at < end; at++) {
        is_quoted ^= *at == '"';
        if (!is_quoted && (*at == ';' || *at == '|'))
            return *at;
        has_comma |= !is_quoted && *at == ',';
        has_tab |= !is_quoted && *at == '\t' && at[-1] != ',' && !strchr(",\n", at[1]);
    }
    const char *second = start + strspn(start, "0123456789");
    second += strspn(second, " ");
    const size_t digits = strspn(second, "0123456789");
    return has_comma && !has_tab && !(digits > 0 && second[digits] == ' ') ? ',' : ' ';
}

/* Between tabs a name may have spaces. Among numbers, any blanks separate. */
static char blank_separator(char *start, const char *end)
{
    if (has(start, end, '\t') && start + strspn(start, "0123456789.,+-eE \t") < end)
        return '\t';
    for (char *at = start; at < end; at++)
        *at = (char)(*at == '\t' ? ' ' : *at);
    return ' ';
}

static void drop_empty(struct row *row, bool everywhere)
{
    size_t kept = 0, length = 0;
    for (size_t i = 0; i < row->count; i++) {
        if (row->fields[i].size > 0 || !everywhere)
            row->fields[kept++] = row->fields[i];
        if (row->fields[i].size > 0)
            length = kept;
    }
    row->count = length;
}

static void split(struct edge_lines *lines, char *start, char *end)
{
    char *cut = fields_end(lines, start, end);
    char separator = (char)(lines->separator ? lines->separator : separator_of(start, cut));
    const bool is_blank = separator == ' ';
    if (is_blank)
        separator = blank_separator(start, cut);
    lines->separator_used = separator;
    lines->attributes = *cut == '{' ? cut + 1 : NULL;

    const char hidden = *cut;
    struct cursor cursor = {start, lines->line};
    *cut = '\n';
    const enum split outcome = fields_split(&cursor, separator, &lines->row);
    *cut = hidden;
    if (outcome == SPLIT_TOO_WIDE)
        source_reject(lines->source, lines->line,
                      "the line has too many fields; put each edge on a line of its own");
    if (outcome == SPLIT_BAD_QUOTE || cursor.at != cut + 1)
        source_reject(lines->source, lines->line,
                      "a quote is not closed where its field ends; mend the quotes");
    drop_empty(&lines->row, is_blank);
}

bool edge_lines_next(struct edge_lines *lines)
{
    while (*lines->cursor.at) {
        char *start = lines->cursor.at, *end = strchr(start, '\n');
        lines->line = lines->cursor.line++;
        lines->cursor.at = end + 1;
        char *first = start;
        while (space_size(first) > 0)
            first += space_size(first);
        if (!strchr("0123456789", *first) && says_directed(first, end)) {
            lines->directed_line = lines->line;
        } else if (first < end && (!is_comment(first) || begins_with_colour(lines, first))) {
            split(lines, lines->separator == '\t' ? start : first, end);
            if (lines->row.count > 0)
                return true;
        }
    }
    return false;
}
