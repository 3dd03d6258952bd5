#include "engine/input/table.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "engine/input/header.h"
#include "engine/input/number.h"

struct weft_input {
    struct source source;
    struct header header;
    size_t rows;
    uint32_t *lines;
    const char **cells; /* row by row, the wanted columns alone */
    /* The decimal marks of the numbers that can be read in only one way. */
    uint32_t column_marks[MAX_WANTED], file_marks;
    bool grouped; /* one of those numbers has a separator of thousands */
};

/* Empty rows, comments, and the fence around a table that was copied from Markdown. A lone cell
 * cannot be told from data in a table of one column. */
static bool is_filler(const struct header *header, const struct row *row)
{
    for (size_t i = 1; i < row->count; i++)
        if (row->fields[i].size > 0)
            return false;
    const struct field *first = &row->fields[0];
    if (first->size == 0)
        return true;
    return header->named_width > 1 && (*first->start == '#' || !strncmp(first->start, "```", 3));
}

/* A cell too many most often comes from a comma inside a number, which shifts those after it. */
static void check_width(const struct weft_input *input, const struct row *row, uint32_t line)
{
    const struct header *header = &input->header;
    for (size_t i = header->named_width; i < row->count; i++) {
        const struct field *field = &row->fields[i];
        const bool digits = header->separator == ',' && strchr("0123456789", *field->start);
        if (field->size > 0 && (i >= header->width || digits))
            source_reject(&input->source, line,
                          "the row has %zu cells but the header has %zu; name every column, and "
                          "put quotes around a cell that contains the separator",
                          i + 1, header->named_width);
    }
}

static void add_row(struct weft_input *input, const struct row *row, uint32_t line)
{
    const struct header *header = &input->header;
    if (input->rows == TABLE_MAX_ROWS)
        source_reject(
            &input->source, line,
            "there are more rows than the limit of %d; keep only those that the run needs",
            TABLE_MAX_ROWS);
    check_width(input, row, line);
    const char **cells = input->cells + input->rows * header->column_count;
    for (size_t i = 0; i < header->column_count; i++) {
        const size_t position = header->columns[i].position;
        cells[i] = position < row->count ? field_extract(&row->fields[position]) : "";
    }
    input->lines[input->rows++] = line;
}

static bool is_labelled_total(const struct row *row)
{
    const struct field *first = &row->fields[0];
    return same_name(first->start, first->size, "total", strlen("total"));
}

/* Where several rows start with "Total", it is a value like any other. */
static void drop_total(struct weft_input *input, size_t totals, uint32_t line)
{
    if (totals != 1 || input->rows < 3 || input->lines[input->rows - 1] != line)
        return;
    input->rows--;
    weft_setup_note(input->source.setup, "%s:%u: the last row is a total, and is left out",
                    input->source.path, line);
}

static void read_rows(struct weft_input *input)
{
    const struct source *source = &input->source;
    struct row row;
    size_t totals = 0;
    uint32_t total_line = 0;
    for (struct cursor cursor = input->header.body; *cursor.at != '\0';) {
        const uint32_t line = cursor.line;
        const enum split split = fields_split(&cursor, input->header.separator, &row);
        if (split == SPLIT_BAD_QUOTE)
            source_reject(source, line,
                          "a cell starts with a quote but does not end with one; "
                          "close it, and double any quote inside");
        if (split == SPLIT_TOO_WIDE)
            source_reject(source, line,
                          "there are more columns than the limit of %d; remove those not needed",
                          MAX_FIELDS);
        if (is_filler(&input->header, &row))
            continue;
        if (is_labelled_total(&row)) {
            totals++;
            total_line = line;
        }
        add_row(input, &row, line);
    }
    drop_total(input, totals, total_line);
    if (input->rows == 0)
        source_reject(source, input->header.line, "there are no rows below the header; add them");
}

static bool is_ascii(const char *text)
{
    while (*text != '\0' && (unsigned char)*text < 0x80)
        text++;
    return *text == '\0';
}

/* Gathers the decimal marks, and owns up to a guessed encoding if any text depends on it. */
static void survey_cells(struct weft_input *input)
{
    bool guess_unmentioned = input->source.guessed;
    for (size_t row = 0; row < input->rows; row++) {
        for (size_t column = 0; column < input->header.column_count; column++) {
            const char *text = weft_input_text(input, row, column);
            const enum marks marks = number_marks(text);
            if (marks == MARK_POINT || marks == MARK_COMMA) {
                input->grouped = input->grouped || number_is_grouped(text, marks);
                input->column_marks[column] |= marks;
                input->file_marks |= marks;
            }
            if (guess_unmentioned && marks == MARK_NONE && !is_ascii(text)) {
                weft_setup_note(input->source.setup,
                                "%s:%u: \"%s\" was read as Windows-1252; if it looks wrong, save "
                                "the file as UTF-8",
                                input->source.path, input->lines[row], excerpt_of(text).text);
                guess_unmentioned = false;
            }
        }
    }
}

const struct weft_input *table_parse(const struct source *source, const char *columns)
{
    struct weft_input *input = weft_setup_alloc(source->setup, sizeof *input);
    input->source = *source;
    header_find(source, columns, &input->header);

    const size_t capacity = source->lines < TABLE_MAX_ROWS ? source->lines : TABLE_MAX_ROWS;
    input->lines = weft_setup_alloc(source->setup, capacity * sizeof *input->lines);
    input->cells = weft_setup_alloc(source->setup,
                                    capacity * input->header.column_count * sizeof *input->cells);
    read_rows(input);
    survey_cells(input);
    return input;
}

const struct weft_input *weft_input_read(struct weft_setup *setup, const char *path,
                                         const char *columns)
{
    const struct source source = source_load(setup, path);
    return table_parse(&source, columns);
}

size_t weft_input_rows(const struct weft_input *input)
{
    return input->rows;
}

const struct source *table_source(const struct weft_input *input)
{
    return &input->source;
}

uint32_t table_line(const struct weft_input *input, size_t row)
{
    return row < input->rows ? input->lines[row] : 0;
}

bool weft_input_has(const struct weft_input *input, size_t column)
{
    return column < input->header.column_count &&
           input->header.columns[column].position != COLUMN_ABSENT;
}

const char *weft_input_text(const struct weft_input *input, size_t row, size_t column)
{
    if (row >= input->rows || column >= input->header.column_count)
        source_reject(&input->source, 0,
                      "the model asks for row %zu, column %zu of %zu rows and %zu columns; count "
                      "both from 0",
                      row, column, input->rows, input->header.column_count);
    return input->cells[row * input->header.column_count + column];
}

/* What settles "1.234" and "1,234": the other numbers of the column, or else of the file, or else
 * that commas separate the cells, which makes a point the decimal mark. Among decimal points,
 * "1,234" may still be a slip, so it is thousands only if the file plainly has those too. */
static uint32_t settled_marks(const struct weft_input *input, size_t column, const char *text)
{
    if (!strpbrk(text, ".,"))
        return MARK_POINT;
    uint32_t marks = input->column_marks[column];
    if (marks == MARK_NONE)
        marks = input->file_marks;
    if (marks == MARK_NONE)
        marks = input->header.separator == ',' ? MARK_POINT : MARK_BOTH;
    if (marks != MARK_BOTH && !input->grouped && number_is_grouped(text, (enum marks)marks))
        return MARK_BOTH;
    return marks;
}

double weft_input_number(const struct weft_input *input, size_t row, size_t column)
{
    const char *text = weft_input_text(input, row, column);
    const struct column *named = &input->header.columns[column];
    if (*text == '\0')
        weft_input_reject(input, row, "%.*s is empty; give a number", named->name_size,
                          named->names);

    uint32_t marks = number_marks(text);
    if (marks == MARK_BOTH)
        marks = settled_marks(input, column, text);
    if (marks == MARK_BOTH)
        weft_input_reject(input, row,
                          "%.*s \"%s\" is ambiguous, as the mark may be for decimals or for "
                          "thousands; leave out thousands separators, or add a fourth decimal",
                          named->name_size, named->names, excerpt_of(text).text);

    double value = 0;
    if (marks == MARK_NONE || !number_parse(text, (enum marks)marks, &value))
        weft_input_reject(input, row, "%.*s \"%s\" is not a number; write it as in 1250 or 0.05",
                          named->name_size, named->names, excerpt_of(text).text);
    return value;
}

void weft_input_reject(const struct weft_input *input, size_t row, const char *format, ...)
{
    char message[SOURCE_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    source_reject(&input->source, table_line(input, row), "%s", message);
}
