#include "cli/report/sheet.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "engine/input/encoding.h"
#include "engine/input/fields.h"
#include "engine/input/header.h"

enum { ADDED_COLUMNS = 64 };

static const char ellipsis[] = "\u2026";

bool sheet_refuse(const struct sheet *sheet, const char *format, ...)
{
    if (sheet->why->length)
        return false;
    message_add(sheet->why, sheet->line ? "%s:%lu: " : "%s: ", sheet->path, sheet->line);
    va_list arguments;
    va_start(arguments, format);
    message_add_list(sheet->why, format, arguments);
    va_end(arguments);
    message_add(sheet->why, "; %s", sheet->way_out);
    return false;
}

/* Any line end reads as '\n', except in the quotes of a native table. */
static int next_byte(struct sheet *sheet, bool is_quoted)
{
    int byte = getc_unlocked(sheet->file);
    if (byte == '\r' && !(is_quoted && sheet->is_native)) {
        byte = getc_unlocked(sheet->file);
        if (byte != '\n')
            ungetc(byte, sheet->file);
        byte = '\n';
    }
    sheet->next_line += byte == '\n';
    return byte;
}

/* Cuts between characters. Spaces count only in quotes. */
static void end_field(char *text, size_t length, size_t quoted_length)
{
    if (length < CELL_SIZE) {
        while (length > quoted_length && text[length - 1] == ' ')
            length--;
        text[length] = '\0';
        return;
    }
    length = CELL_SIZE - sizeof ellipsis;
    while (length > 0 && (text[length] & 0xC0) == 0x80)
        length--;
    memcpy(text + length, ellipsis, sizeof ellipsis);
}

/* Returns what ended it: the separator, '\n', EOF, or '"' if a quote is never closed, or a NUL. */
static int read_field(struct sheet *sheet, char *text)
{
    size_t length = 0, quoted_length = 0;
    int byte = next_byte(sheet, false);
    while (byte == ' ' && !sheet->is_native)
        byte = next_byte(sheet, false);
    bool is_quoted = byte == '"';
    sheet->has_quotes |= is_quoted;
    for (byte = is_quoted ? next_byte(sheet, true) : byte; byte > 0;
         byte = next_byte(sheet, is_quoted)) {
        if (is_quoted && byte == '"') {
            byte = next_byte(sheet, false);
            is_quoted = byte == '"';
            quoted_length = length;
        }
        if (!is_quoted && (byte == sheet->separator || byte == '\n' || byte <= 0))
            break;
        if (length < CELL_SIZE)
            text[length++] = (char)byte;
    }
    end_field(text, length, sheet->is_native ? length : quoted_length);
    return is_quoted && byte == EOF ? '"' : byte;
}

/* Returns what ended its last field. Fields beyond the capacity are only counted. */
static int read_row(struct sheet *sheet)
{
    int end = 0;
    sheet->line = sheet->next_line;
    sheet->count = sheet->filled = 0;
    sheet->has_quotes = false;
    do {
        char *text = sheet->fields[sheet->count < sheet->capacity ? sheet->count : sheet->capacity];
        end = read_field(sheet, text);
        sheet->count++;
        sheet->filled = *text ? sheet->count : sheet->filled;
    } while (end == sheet->separator);
    return end;
}

static bool is_left_out(const struct sheet *sheet)
{
    return sheet->filled == 0 &&
           !(sheet->keeps_empty_rows && (sheet->count > 1 || sheet->has_quotes));
}

bool sheet_next(struct sheet *sheet)
{
    int end = 0;
    do
        end = read_row(sheet);
    while (end == '\n' && is_left_out(sheet));
    if (ferror(sheet->file))
        return sheet_refuse(sheet, "cannot read it (%s)", strerror(errno));
    if (end == '"' || end == '\0')
        return sheet_refuse(sheet, end ? "a quote is never closed" : "a byte is 0, as in no text");
    if (is_left_out(sheet))
        return false;
    return (sheet->count >= sheet->width && sheet->filled <= sheet->width) ||
           sheet_refuse(sheet, "the row has %zu cell%s, and the header has %zu", sheet->count,
                        sheet->count == 1 ? "" : "s", sheet->width);
}

void sheet_rewind(struct sheet *sheet)
{
    fseeko(sheet->file, sheet->body, SEEK_SET);
    sheet->next_line = sheet->body_line;
}

static bool names(const struct sheet *sheet, size_t position, size_t column)
{
    const char *field = sheet->fields[position], *name = sheet->names[column];
    return position < sheet->count && same_name(field, strlen(field), name, strlen(name));
}

static bool is_header(struct sheet *sheet)
{
    for (size_t column = 0; column < sheet->columns; column++) {
        size_t position = names(sheet, column, column) ? column : 0;
        while (position < sheet->capacity && !names(sheet, position, column))
            position++;
        if (position == sheet->capacity)
            return false;
        sheet->positions[column] = position;
    }
    sheet->width = sheet->filled;
    sheet->body = ftello(sheet->file);
    sheet->body_line = sheet->next_line;
    return true;
}

static bool has_native_header(struct sheet *sheet, const char *columns)
{
    if (sheet->decoded || sheet->body != 0)
        return false;
    sheet_rewind(sheet);
    for (; *columns; columns++)
        if (getc_unlocked(sheet->file) != (unsigned char)*columns)
            return false;
    return getc_unlocked(sheet->file) == '\n';
}

static bool find_header(struct sheet *sheet, const char *columns)
{
    sheet->is_native = has_native_header(sheet, columns);
    sheet->body_line = 1;
    for (const char *separator = ",;\t|"; *separator; separator++) {
        sheet->separator = *separator;
        sheet_rewind(sheet);
        for (int end = '\n'; end == '\n' && sheet->next_line <= HEADER_MAX_LINE;) {
            end = read_row(sheet);
            if (is_header(sheet))
                return true;
        }
    }
    sheet->line = 1;
    return sheet_refuse(sheet, "no header names the columns %.200s", columns);
}

static bool find_decimal_mark(struct sheet *sheet)
{
    bool has_point = false, has_comma = false;
    for (int row = 0; row < TELLING_ROWS && sheet_next(sheet); row++) {
        for (size_t column = 0; column < sheet->columns; column++) {
            const enum marks marks = number_marks(sheet_cell(sheet, column));
            has_point |= marks == MARK_POINT;
            has_comma |= marks == MARK_COMMA;
        }
    }
    if (has_point != has_comma)
        sheet->marks = has_point ? MARK_POINT : MARK_COMMA;
    else
        sheet->marks = sheet->separator == ',' ? MARK_POINT : MARK_BOTH;
    sheet_rewind(sheet);
    return sheet->why->length == 0;
}

static bool convert(struct sheet *sheet, const struct encoding *encoding)
{
    const size_t size = sheet->bytes - encoding->mark_size;
    if (size > SOURCE_MAX_BYTES)
        return sheet_refuse(sheet, "a table of over 64 MiB must be in UTF-8");
    size_t text_size = 0;
    char *bytes = malloc(size + 1);
    sheet->decoded = malloc(size * ENCODING_MAX_GROWTH + 1);
    const bool is_decoded = bytes && sheet->decoded &&
                            fseeko(sheet->file, sheet->body, SEEK_SET) == 0 &&
                            fread(bytes, 1, size, sheet->file) == size &&
                            encoding_convert(encoding, bytes, size, sheet->decoded, &text_size);
    free(bytes);
    fclose(sheet->file);
    sheet->body = 0;
    sheet->file = is_decoded ? fmemopen(sheet->decoded, text_size, "r") : NULL;
    return sheet->file || sheet_refuse(sheet, "cannot read it as %s", encoding->name);
}

/* Bytes that are not UTF-8 are left for the page's writer to mend. */
static bool open_text(struct sheet *sheet)
{
    struct stat status;
    if (stat(sheet->path, &status) == 0 && !S_ISREG(status.st_mode))
        return sheet_refuse(sheet, "it is not a plain file");
    sheet->file = fopen(sheet->path, "re");
    if (!sheet->file || fstat(fileno(sheet->file), &status) != 0)
        return sheet_refuse(sheet, "cannot read it (%s)", strerror(errno));
    sheet->bytes = (uint64_t)status.st_size;

    char start[4096];
    const size_t size = fread(start, 1, sizeof start, sheet->file);
    const char *format = encoding_foreign_format(start, size);
    if (format)
        return sheet_refuse(sheet, "it is %s, and not CSV", format);
    const struct encoding encoding = encoding_detect(start, size);
    sheet->body = (off_t)encoding.mark_size;
    return !encoding.name || encoding.guessed || convert(sheet, &encoding);
}

static bool name_columns(struct sheet *sheet, const char *columns, size_t others)
{
    sheet->columns = 1;
    for (const char *at = columns; *at; at++)
        sheet->columns += *at == ',';
    sheet->capacity = sheet->columns + others + ADDED_COLUMNS;
    sheet->names = calloc(sheet->columns, CELL_SIZE);
    sheet->positions = calloc(sheet->columns, sizeof *sheet->positions);
    sheet->fields = calloc(sheet->capacity + 1, CELL_SIZE);
    if (!sheet->names || !sheet->positions || !sheet->fields) {
        sheet_refuse(sheet, "there is no memory to read it");
        return false;
    }
    for (size_t column = 0; column < sheet->columns; column++) {
        const size_t length = strcspn(columns, ",");
        memcpy(sheet->names[column], columns, length < CELL_SIZE ? length : CELL_SIZE);
        end_field(sheet->names[column], length, 0);
        columns += length + 1;
    }
    return true;
}

bool sheet_open(struct sheet *sheet, const char *path, const char *columns, struct message *why)
{
    return sheet_open_wider(sheet, path, columns, 0,
                            "mend the file, or repeat the run from its run.json", why);
}

bool sheet_open_wider(struct sheet *sheet, const char *path, const char *columns, size_t others,
                      const char *way_out, struct message *why)
{
    *sheet = (struct sheet){.path = path, .way_out = way_out, .why = why};
    return name_columns(sheet, columns, others) && open_text(sheet) &&
           find_header(sheet, columns) && find_decimal_mark(sheet);
}

void sheet_close(struct sheet *sheet)
{
    if (sheet->file)
        fclose(sheet->file);
    free(sheet->decoded);
    free(sheet->names);
    free(sheet->positions);
    free(sheet->fields);
}
