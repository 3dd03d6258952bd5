#include "cli/report/sheet.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "engine/input/encoding.h"
#include "engine/input/fields.h"
#include "engine/input/header.h"
#include "engine/run/shortage.h"

enum { ADDED_COLUMNS = 64, FIRST_ROOM = 64 << 10, LONGEST_ROW = SOURCE_MAX_BYTES };

enum reading { READ_ROW, READ_ALL, READ_BAD_QUOTE, READ_NUL, READ_PART, READ_FAILED };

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

bool sheet_cannot_read(const struct sheet *sheet, int error)
{
    if (sheet->why->length)
        return false;
    message_add(sheet->why, "%s: cannot read it", sheet->path);
    message_add_cause(sheet->why, error, sheet->way_out);
    return false;
}

/* Drops the rows that were read, and adds more of the file. Its last line gets an end. */
static bool read_more(struct sheet *sheet)
{
    const size_t kept = sheet->buffer.size - sheet->buffer.at;
    if (kept >= LONGEST_ROW)
        return sheet_refuse(sheet, "the row is longer than 64 MiB, or a quote is never closed");
    if (kept == sheet->buffer.room) {
        const size_t room = kept ? 2 * kept : FIRST_ROOM;
        char *text = realloc(sheet->buffer.text, room + sizeof "\n");
        if (!text)
            return sheet_cannot_read(sheet, ENOMEM);
        sheet->buffer.text = text;
        sheet->buffer.room = room;
    }
    char *text = memmove(sheet->buffer.text, sheet->buffer.text + sheet->buffer.at, kept);
    size_t size = kept + fread(text + kept, 1, sheet->buffer.room - kept, sheet->file);
    sheet->buffer.is_last = size < sheet->buffer.room;
    if (sheet->buffer.is_last && size > 0 && text[size - 1] != '\n')
        text[size++] = '\n';
    text[size] = '\0';
    sheet->offset += (off_t)sheet->buffer.at;
    sheet->buffer.at = 0;
    sheet->buffer.size = size;
    return !ferror(sheet->file) || sheet_cannot_read(sheet, errno);
}

/* A long field is cut between characters. */
static void keep_field(const struct field *field, char text[CELL_SIZE])
{
    size_t length = field_copy(field, text, CELL_SIZE);
    if (length < CELL_SIZE) {
        text[length] = '\0';
        return;
    }
    length = CELL_SIZE - sizeof ellipsis;
    while (length > 0 && (text[length] & 0xC0) == 0x80)
        length--;
    memcpy(text + length, ellipsis, sizeof ellipsis);
}

/* Fields beyond the capacity are only counted. */
static bool split_row(struct sheet *sheet, struct cursor *cursor)
{
    sheet->count = sheet->filled = 0;
    sheet->has_quotes = false;
    for (;; cursor->at++) {
        struct field field;
        if (!field_split(cursor, sheet->separator, SIZE_MAX, &field))
            return false;
        if (!field.quoted && !sheet->is_native)
            field = field_trimmed(field);
        if (sheet->count < sheet->capacity)
            keep_field(&field, sheet->fields[sheet->count]);
        sheet->count++;
        sheet->filled = field.size ? sheet->count : sheet->filled;
        sheet->has_quotes |= field.quoted;
        if (*cursor->at != sheet->separator)
            return true;
    }
}

/* Reads from what is in memory. After a bad quote it goes on at the next line. */
static enum reading take_row(struct sheet *sheet)
{
    enum { LOOKAHEAD = 4 }; /* for a line end or a space of several bytes */
    if (sheet->buffer.at == sheet->buffer.size)
        return sheet->buffer.is_last ? READ_ALL : READ_PART;
    struct cursor cursor = {sheet->buffer.text + sheet->buffer.at, 1};
    const bool is_split = split_row(sheet, &cursor);
    cursor.at += is_split ? 0 : strcspn(cursor.at, "\r\n");
    const size_t left = sheet->buffer.size - (size_t)(cursor.at - sheet->buffer.text);
    if (left < LOOKAHEAD && !sheet->buffer.is_last)
        return READ_PART;
    if (*cursor.at == '\0' && left > 0)
        return READ_NUL;
    const size_t line_end = strncmp(cursor.at, "\r\n", 2) == 0 ? 2 : left > 0;
    sheet->buffer.at = sheet->buffer.size - left + line_end;
    sheet->next_line += cursor.line;
    return is_split ? READ_ROW : READ_BAD_QUOTE;
}

static enum reading read_row(struct sheet *sheet)
{
    sheet->line = sheet->next_line;
    enum reading reading = take_row(sheet);
    while (reading == READ_PART)
        reading = read_more(sheet) ? take_row(sheet) : READ_FAILED;
    return reading;
}

static bool is_left_out(const struct sheet *sheet)
{
    const char *first = sheet->fields[0];
    if (sheet->count == 1 && sheet->width > 1 && first[strspn(first, " \t")] == '\0')
        return true;
    return sheet->filled == 0 &&
           !(sheet->keeps_empty_rows && (sheet->count > 1 || sheet->has_quotes));
}

bool sheet_next(struct sheet *sheet)
{
    enum reading reading = read_row(sheet);
    while (reading == READ_ROW && is_left_out(sheet))
        reading = read_row(sheet);
    if (reading == READ_BAD_QUOTE)
        return sheet_refuse(sheet, "a quote is never closed, or not where its cell ends");
    if (reading == READ_NUL)
        return sheet_refuse(sheet, "a byte is 0, as in no text");
    if (reading != READ_ROW)
        return false;
    return (sheet->count >= sheet->width && sheet->filled <= sheet->width) ||
           sheet_refuse(sheet, "the row has %zu cell%s, and the header has %zu", sheet->count,
                        sheet->count == 1 ? "" : "s", sheet->width);
}

void sheet_rewind(struct sheet *sheet)
{
    fseeko(sheet->file, sheet->body, SEEK_SET);
    sheet->offset = sheet->body;
    sheet->buffer.at = sheet->buffer.size = 0;
    sheet->buffer.is_last = false;
    sheet->next_line = sheet->body_line;
}

static bool names(const struct sheet *sheet, size_t position, size_t column)
{
    const char *field = sheet->fields[position], *name = sheet->names[column];
    return position < sheet->count && same_name(field, strlen(field), name, strlen(name));
}

/* SIZE_MAX if the row does not name it. A very wide table must keep its order, or the search for
 * all its columns would take too long. */
static size_t position_of(const struct sheet *sheet, size_t column)
{
    if (names(sheet, column, column))
        return column;
    for (size_t position = 0; sheet->columns <= MAX_FIELDS && position < sheet->capacity;
         position++)
        if (names(sheet, position, column))
            return position;
    return SIZE_MAX;
}

static bool is_header(struct sheet *sheet)
{
    for (size_t column = 0; column < sheet->columns; column++) {
        sheet->positions[column] = position_of(sheet, column);
        if (sheet->positions[column] == SIZE_MAX)
            return false;
    }
    sheet->width = sheet->filled;
    sheet->body = sheet->offset + (off_t)sheet->buffer.at;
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
    for (const char *separator = HEADER_SEPARATORS; *separator; separator++) {
        sheet->separator = *separator;
        sheet_rewind(sheet);
        for (enum reading reading = READ_ROW; (reading == READ_ROW || reading == READ_BAD_QUOTE) &&
                                              sheet->next_line <= HEADER_MAX_LINE;) {
            reading = read_row(sheet);
            if (reading == READ_ROW && is_header(sheet))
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
        return sheet_cannot_read(sheet, errno);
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
    sheet->fields = calloc(sheet->capacity, CELL_SIZE);
    if (!sheet->names || !sheet->positions || !sheet->fields) {
        sheet_cannot_read(sheet, ENOMEM);
        return false;
    }
    for (size_t column = 0; column < sheet->columns; column++) {
        const size_t length = strcspn(columns, ",");
        keep_field(&(struct field){(char *)columns, length, false}, sheet->names[column]);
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
    free(sheet->buffer.text);
    free(sheet->names);
    free(sheet->positions);
    free(sheet->fields);
}
