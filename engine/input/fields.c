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

struct field field_trimmed(struct field field)
{
    char *start = field.start;
    const char *const end = start + field.size;
    while (start < end && space_size(start) > 0)
        start += space_size(start);
    const char *last = start;
    for (const char *at = start; at < end;) {
        const size_t space = space_size(at);
        at += space > 0 ? space : 1;
        if (space == 0)
            last = at;
    }
    return (struct field){start, (size_t)(last - start), field.quoted};
}

/* The closing quote, or else where the search ends. */
static char *quotes_end(char *start, size_t longest, uint32_t *line)
{
    char *at = start;
    for (; *at != '\0' && (size_t)(at - start) <= longest; at++) {
        *line += *at == '\n' || (*at == '\r' && at[1] != '\n');
        if (*at == '"' && at[1] != '"')
            break;
        at += *at == '"';
    }
    return at;
}

static bool ends_field(char byte, char separator)
{
    return byte == separator || byte == '\n' || byte == '\r';
}

bool field_split(struct cursor *cursor, char separator, size_t longest, struct field *field)
{
    char *const start = cursor->at, *at = skip_padding(start, separator);
    if (*at == '"') {
        char *const end = quotes_end(at + 1, longest, &cursor->line);
        *field = (struct field){at + 1, (size_t)(end - at - 1), true};
        cursor->at = end;
        if (*end != '"' || field->size > longest)
            return false;
        at = skip_padding(end + 1, separator);
    } else {
        while (*at != '\0' && !ends_field(*at, separator))
            at++;
        *field = (struct field){start, (size_t)(at - start), false};
    }
    cursor->at = at;
    return ends_field(*at, separator);
}

enum split fields_split(struct cursor *cursor, char separator, struct row *row)
{
    row->count = 0;
    do {
        struct field field;
        if (!field_split(cursor, separator, SOURCE_MAX_LINE, &field))
            return SPLIT_BAD_QUOTE;
        field = field_trimmed(field);
        /* A spreadsheet may pad a row with thousands of empty fields. */
        if (row->count < MAX_FIELDS)
            row->fields[row->count++] = field;
        else if (field.size > 0)
            return SPLIT_TOO_WIDE;
    } while (*cursor->at++ != '\n');
    cursor->line++;
    return SPLIT_OK;
}

size_t field_copy(const struct field *field, char *to, size_t room)
{
    size_t out = 0;
    for (size_t in = 0; in < field->size && out < room; in++) {
        to[out++] = field->start[in];
        in += field->quoted && field->start[in] == '"';
    }
    return out;
}

const char *field_extract(const struct field *field)
{
    field->start[field_copy(field, field->start, field->size)] = '\0';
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
