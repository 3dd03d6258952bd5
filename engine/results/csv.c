/* Formatting a row. Workers run in the C locale. */
#include "engine/kernel/calls.h"
#include "engine/results/decimal.h"
#include "engine/results/formula.h"
#include "engine/results/gauge.h"
#include "engine/results/writer.h"

static char *make_room(struct worker *worker, size_t bytes)
{
    struct rows *rows = &worker->rows;
    WEFT_CHECK(&worker->handle, rows->size + bytes <= WEFT_MAX_PAYLOAD,
               "wrote more than %d bytes of rows in one callback", WEFT_MAX_PAYLOAD);
    if (rows->size + bytes > rows->capacity)
        rows->bytes = arena_grow(&worker->arena, rows->bytes, &rows->capacity, rows->size,
                                 rows->size + bytes, 1);
    return rows->bytes + rows->size;
}

size_t format_text(char *start, const char *text)
{
    /* In some locales a spreadsheet splits at semicolons or tabs. */
    const bool is_quoted = strpbrk(text, ",;\t\"\r\n") != NULL;
    char *to = start;
    if (is_quoted)
        *to++ = '"';
    for (const char *at = text; *at; *to++ = *at++) {
        if (formula_begins_at(text, at))
            *to++ = '\'';
        if (*at == '"')
            *to++ = '"';
    }
    if (is_quoted)
        *to++ = '"';
    return (size_t)(to - start);
}

static size_t add_text(struct worker *worker, const char *text)
{
    return format_text(make_room(worker, TEXT_CELL_SIZE(strlen(text))), text);
}

/* Returns the cell's length, and leaves room for one more byte. */
static size_t add_cell(struct worker *worker, const struct weft_cell *cell)
{
    char *to = make_room(worker, NUMBER_SIZE);
    switch (cell->kind) {
    case WEFT_CELL_SIGNED: {
        const uint64_t bits = (uint64_t)cell->value.as_signed;
        return format_integer(to, cell->value.as_signed < 0 ? 0 - bits : bits,
                              cell->value.as_signed < 0);
    }
    case WEFT_CELL_UNSIGNED:
        return format_integer(to, cell->value.as_unsigned, false);
    case WEFT_CELL_REAL:
        return isnan(cell->value.as_real) ? 0 : format_real(to, cell->value.as_real);
    case WEFT_CELL_TEXT:
        return cell->value.as_text ? add_text(worker, cell->value.as_text) : 0;
    }
    weft_fail(&worker->handle, "wrote a cell of the unknown kind %u", cell->kind);
}

void rows_add(struct worker *worker, uint32_t table, const struct weft_cell *cells, size_t count)
{
    struct rows *rows = &worker->rows;
    const size_t start = rows->size;
    make_room(worker, sizeof(struct row_head));
    rows->size += sizeof(struct row_head);
    for (size_t i = 0; i < count; i++) {
        size_t length = add_cell(worker, &cells[i]);
        if (length == 0 && count == 1) /* readers skip an empty line */
            length = (size_t)(stpcpy(rows->bytes + rows->size, "\"\"") - rows->bytes) - rows->size;
        rows->size += length;
        rows->bytes[rows->size++] = i + 1 < count ? ',' : '\n';
    }
    const struct row_head head = {table, (uint32_t)(rows->size - start - sizeof head)};
    memcpy(rows->bytes + start, &head, sizeof head);
}

void weft_row(struct weft_lp *lp, uint32_t table, const struct weft_cell *cells, size_t count)
{
    struct worker *worker = call_begin(lp);
    const struct world *world = worker->world;
    const size_t columns = writer_columns(world->writer, table);
    WEFT_CHECK(lp, table < world->plan.panel->model_tables,
               "wrote a row to table %u, which the model does not declare", table);
    WEFT_CHECK(lp, count == columns, "wrote %zu cells to the table %s, which has %zu columns",
               count, world->plan.model->tables[table].name, columns);
    WEFT_CHECK(lp, worker->role != ROLE_MEASURE,
               "a measure may not write rows, since it may be switched off; use a census");
    if (worker->role != ROLE_REPLAY)
        call_check_limit(worker);
    if (worker->role != ROLE_REPLAY || world->plan.examiner)
        rows_add(worker, table, cells, count);
    call_end(worker);
}
