#include "engine/input/header.h"

#include <stdio.h>
#include <string.h>

static void list_columns(const struct source *source, const char *wanted, struct header *header)
{
    const size_t length = strlen(wanted);
    char *at = memcpy(weft_setup_alloc(source->setup, length + 2), wanted, length + 1);
    for (header->column_count = 0; *at != '\0'; at += strcspn(at, ",") + 1) {
        if (header->column_count == MAX_WANTED)
            source_reject(source, 0, "the model asks for more than %d columns; ask for fewer",
                          MAX_WANTED);
        const size_t size = strcspn(at, ",?");
        header->columns[header->column_count++] = (struct column){
            .names = at,
            .names_size = size,
            .name_size = (int)strcspn(at, ",?|"),
            .optional = at[size] == '?',
        };
    }
}

/* The field with the first of the column's names that the row has. */
static size_t locate(const struct column *column, const struct row *row)
{
    for (size_t at = 0; at < column->names_size;) {
        const size_t size = strcspn(column->names + at, ",?|");
        for (size_t i = 0; i < row->count; i++)
            if (same_name(row->fields[i].start, row->fields[i].size, column->names + at, size))
                return i;
        at += size + 1;
    }
    return COLUMN_ABSENT;
}

/* Required columns count before optional ones, and those before the number of fields. */
static size_t score(const struct header *header, const struct row *row)
{
    size_t points = 0;
    for (size_t i = 0; i < header->column_count; i++)
        if (locate(&header->columns[i], row) != COLUMN_ABSENT)
            points += header->columns[i].optional ? 1 : MAX_WANTED;
    return points == 0 ? 0 : points * 2 + (row->count > 1);
}

/* Sets the header's separator, and returns its start; line 0 if no line names a column. A `sep=`
 * line needs no reading: it is a title, and the header shows the separator. */
static struct cursor best_line(const struct source *source, struct header *header, struct row *row)
{
    struct cursor best = {0};
    size_t best_score = 0;
    for (struct cursor line = {source->text, 1}; *line.at != '\0' && line.line <= HEADER_MAX_LINE;
         line = (struct cursor){strchr(line.at, '\n') + 1, line.line + 1}) {
        for (const char *separator = HEADER_SEPARATORS; *separator != '\0'; separator++) {
            struct cursor cursor = line;
            if (fields_split(&cursor, *separator, row) == SPLIT_BAD_QUOTE)
                continue;
            const size_t points = score(header, row);
            if (points > best_score) {
                best_score = points;
                best = line;
                header->separator = *separator;
            }
        }
    }
    return best;
}

static WEFT_NORETURN void reject_lacking(const struct source *source, const struct header *header,
                                         const struct column *lacking)
{
    char names[SOURCE_MESSAGE / 2] = "";
    size_t used = 0;
    for (size_t i = 0; i < header->column_count && used < sizeof names; i++) {
        const struct column *column = &header->columns[i];
        used += (size_t)snprintf(names + used, sizeof names - used, "%s%.*s%s", i > 0 ? ", " : "",
                                 column->name_size, column->names,
                                 column->optional ? " (optional)" : "");
    }
    if (lacking)
        source_reject(source, header->line, "the column %.*s is missing; the header needs %s",
                      lacking->name_size, lacking->names, names);
    if (source->text[strspn(source->text, " \t\n")] == '\0')
        source_reject(source, 1, "the file is empty; it needs a header and rows with %s", names);
    source_reject(source, 1,
                  "there is no header in the first %d lines; add one with %s, "
                  "separated by commas, semicolons or tabs",
                  HEADER_MAX_LINE, names);
}

static void place_column(const struct source *source, const struct header *header,
                         const struct row *row, struct column *column)
{
    column->position = locate(column, row);
    if (column->position == COLUMN_ABSENT) {
        if (!column->optional)
            reject_lacking(source, header, column);
        return;
    }
    const struct field *name = &row->fields[column->position];
    for (size_t i = column->position + 1; i < row->count; i++)
        if (same_name(row->fields[i].start, row->fields[i].size, name->start, name->size))
            source_reject(source, header->line, "columns %zu and %zu are both %.*s; remove one",
                          column->position + 1, i + 1, column->name_size, column->names);
}

void header_find(const struct source *source, const char *wanted, struct header *header)
{
    struct row row;
    list_columns(source, wanted, header);
    header->body = best_line(source, header, &row);
    header->line = header->body.line;
    if (header->line == 0)
        reject_lacking(source, header, NULL);
    if (fields_split(&header->body, header->separator, &row) != SPLIT_OK)
        source_reject(source, header->line,
                      "there are more columns than the limit of %d; remove those not needed",
                      MAX_FIELDS);

    header->width = header->named_width = row.count;
    while (header->named_width > 0 && row.fields[header->named_width - 1].size == 0)
        header->named_width--;
    for (size_t i = 0; i < header->column_count; i++)
        place_column(source, header, &row, &header->columns[i]);
}
