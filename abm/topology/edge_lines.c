#include "abm/topology/edge_lines.h"

#include <string.h>
#include <strings.h>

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

/* Where the fields end: at a comment, at braces, or with the line. "Stop #1" is a name, and
 * "#N/A" is a spreadsheet's error. */
static char *fields_end(char *start, char *end)
{
    bool is_quoted = false;
    for (char *at = start + 1; at < end; at++) {
        is_quoted ^= at[-1] == '"';
        if (is_quoted || !strchr(" \t,;", at[-1]))
            continue;
        const bool is_word = (at[1] >= '0' && at[1] <= '9') || (at[1] >= 'A' && at[1] <= 'Z');
        if ((*at == '#' && !is_word) || (*at == '{' && has(at, end, '}')))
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
    char *cut = fields_end(start, end);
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
        } else if (first < end && !is_comment(first)) {
            split(lines, lines->separator == '\t' ? start : first, end);
            if (lines->row.count > 0)
                return true;
        }
    }
    return false;
}
