/* A result table, read a row at a time, also after a spreadsheet has saved it again: in UTF-16,
 * with other separators or line ends, or with its columns in another order. Long cells are cut
 * short. */
#ifndef CLI_REPORT_SHEET_H
#define CLI_REPORT_SHEET_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "engine/input/number.h"
#include "engine/run/message.h"

enum { CELL_SIZE = 400, TELLING_ROWS = 200 };

struct sheet {
    const char *path;    /* for messages */
    const char *way_out; /* likewise */
    struct message *why; /* empty until something fails */
    FILE *file;
    char *decoded; /* what `file` reads, if it was not UTF-8 */
    uint64_t bytes;
    /* The part of the file that is in memory. A NUL follows it. */
    struct {
        char *text;
        size_t at, size, room; /* `at` is where the next row starts */
        bool is_last;
    } buffer;
    char separator;
    enum marks marks; /* the decimal mark, or MARK_BOTH if the first rows do not settle it */
    /* The header is byte for byte as Weft writes it. Cells then keep their spaces. */
    bool is_native;
    bool keeps_empty_rows; /* but not blank lines; for the caller to set */

    size_t columns;
    char (*names)[CELL_SIZE];
    size_t *positions; /* of each column among the fields */

    char (*fields)[CELL_SIZE];
    size_t capacity, count; /* of fields */
    size_t filled;          /* the count without the empty ones at the end */
    bool has_quotes;        /* in the row */
    size_t width;           /* of the header */
    uint64_t line, next_line, body_line;
    off_t offset, body; /* of the buffer and of the first row, in the file */
};

/* Finds the header that names `columns`, as in "time,count". Call sheet_close whatever the answer.
 */
bool sheet_open(struct sheet *sheet, const char *path, const char *columns, struct message *why);

/* The same for a table that has `others` columns more, and is not a run's. */
bool sheet_open_wider(struct sheet *sheet, const char *path, const char *columns, size_t others,
                      const char *way_out, struct message *why);

void sheet_close(struct sheet *sheet);

/* Goes to the next row that is not empty. False at the end, and on failure. */
bool sheet_next(struct sheet *sheet);
void sheet_rewind(struct sheet *sheet);

static inline const char *sheet_cell(const struct sheet *sheet, size_t column)
{
    return sheet->fields[sheet->positions[column]];
}

/* Fails with the file and the row's line in front, and a way out behind. Returns false. */
WEFT_PRINTF(2) bool sheet_refuse(const struct sheet *sheet, const char *format, ...);
bool sheet_cannot_read(const struct sheet *sheet, int error);

#endif
