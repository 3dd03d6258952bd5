#include "engine/input/fields.h"

#include <string.h>

#include "engine/input/source.h"

size_t space_size(const char *at)
{
    static const char *const wide[] = {"\u00A0", "\u2009", "\u200B", "\u202F", "\u3000", "\uFEFF"};
    if ((unsigned char)*at < 0x80)
        return *at == ' ' || *at == '\t';
    for (size_t i = 0; i < sizeof wide / sizeof *wide; i++)
        if (strncmp(at, wide[i], strlen(wide[i])) == 0)
            return strlen(wide[i]);
    return 0;
}

static char *skip_padding(char *at, char separator)
{
    while (*at != separator && space_size(at) > 0)
        at += space_size(at);
    return at;
}

static struct field trimmed(char *start, const char *end, bool quoted)
{
    while (start < end && space_size(start) > 0)
        start += space_size(start);
    const char *last = start;
    for (const char *at = start; at < end;) {
        const size_t space = space_size(at);
        at += space > 0 ? space : 1;
        if (space == 0)
            last = at;
    }
    return (struct field){start, (size_t)(last - start), quoted};
}

/* NULL if there is none within the length of a line. */
static char *closing_quote(char *start, uint32_t *line)
{
    for (char *at = start; *at != '\0' && at - start <= SOURCE_MAX_LINE; at++) {
        *line += *at == '\n';
        if (*at != '"')
            continue;
        if (at[1] != '"')
            return at;
        at++;
    }
    return NULL;
}

/* Leaves the cursor at the separator or line end after the field. */
static bool split_field(struct cursor *cursor, char separator, struct field *field)
{
    char *const start = skip_padding(cursor->at, separator);
    if (*start != '"') {
        cursor->at = start;
        while (*cursor->at != separator && *cursor->at != '\n')
            cursor->at++;
        *field = trimmed(start, cursor->at, false);
        return true;
    }
    char *const end = closing_quote(start + 1, &cursor->line);
    if (!end)
        return false;
    *field = trimmed(start + 1, end, true);
    cursor->at = skip_padding(end + 1, separator);
    return *cursor->at == separator || *cursor->at == '\n';
}

enum split fields_split(struct cursor *cursor, char separator, struct row *row)
{
    row->count = 0;
    do {
        struct field field;
        if (!split_field(cursor, separator, &field))
            return SPLIT_BAD_QUOTE;
        /* A spreadsheet may pad a row with thousands of empty fields. */
        if (row->count < MAX_FIELDS)
            row->fields[row->count++] = field;
        else if (field.size > 0)
            return SPLIT_TOO_WIDE;
    } while (*cursor->at++ != '\n');
    cursor->line++;
    return SPLIT_OK;
}

const char *field_extract(const struct field *field)
{
    size_t out = 0;
    for (size_t in = 0; in < field->size; in++) {
        field->start[out++] = field->start[in];
        in += field->quoted && field->start[in] == '"';
    }
    field->start[out] = '\0';
    return field->start;
}

/* The next byte that counts in a name, in lower case; 0 at the end. */
static int next_letter(const char **at, const char *end)
{
    while (*at < end) {
        const size_t space = space_size(*at);
        const unsigned char byte = (unsigned char)**at;
        *at += space > 0 ? space : 1;
        if (space == 0 && !strchr("_-.#\n", byte))
            return byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte;
    }
    return 0;
}

bool same_name(const char *text, size_t text_size, const char *name, size_t name_size)
{
    const char *const text_end = text + text_size, *const name_end = name + name_size;
    for (;;) {
        const int letter = next_letter(&text, text_end);
        if (letter != next_letter(&name, name_end))
            return false;
        if (letter == 0)
            return true;
    }
}
