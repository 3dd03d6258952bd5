#include "cli/report/extract.h"

#include <string.h>

#include "cli/report/cells.h"
#include "cli/report/frames.h"
#include "cli/report/images.h"
#include "engine/input/encoding.h"

enum { FIRST_ROWS = 50, MOST_SAMPLES = 2000, MOST_ROWS = 70000 };

/* The largest tables of a model's own that are read through, in bytes, by their first column. */
enum { MOST_BY_YEAR = 64 << 20, MOST_BY_TIME = 512 << 10, MOST_OTHERWISE = 128 << 10 };

_Static_assert((int)MOST_ROWS >= MAP_CELLS && (int)MOST_ROWS >= MAP_EDGES, "a map's layout fits");

struct extract {
    FILE *page;
    const struct dossier *dossier;
    enum table_role role;
    struct sheet *sheet;
    uint64_t rows, times; /* in the table, if it was counted */
    uint64_t every;       /* one time in so many is kept, and the last */
    uint64_t limit;       /* of rows */
    bool is_counted, is_cut;
    bool is_guessed; /* some cell was not UTF-8 */
};

static bool is_by(const struct sheet *sheet, const char *column)
{
    return strcmp(sheet->names[0], column) == 0;
}

static bool is_worth_reading(const struct extract *extract)
{
    const struct sheet *sheet = extract->sheet;
    if (extract->role == TABLE_OF_EDGES)
        return extract->dossier->lattice.stride == 1;
    if (extract->role != TABLE_OF_MODEL)
        return true;
    if (is_by(sheet, "year"))
        return sheet->bytes <= MOST_BY_YEAR;
    return sheet->bytes <= (is_by(sheet, "time") ? MOST_BY_TIME : MOST_OTHERWISE);
}

static enum cell_kind kind_of(const struct extract *extract, size_t column)
{
    static const char *const quantities[] = {"year",     "population", "births", "deaths",
                                             "age_from", "age_to",     "count",  "e0_female",
                                             "e0_male",  "tfr"};
    const char *name = extract->sheet->names[column];
    if ((extract->role == TABLE_OF_SITES && strcmp(name, "name") == 0) ||
        (extract->role == TABLE_OF_PICTURE && column > 0))
        return CELL_TEXT;
    if (extract->role != TABLE_OF_DEMOGRAPHY)
        return extract->role == TABLE_OF_MODEL ? CELL_ANY : CELL_NUMBER;
    for (size_t i = 0; i < sizeof quantities / sizeof *quantities; i++)
        if (strcmp(name, quantities[i]) == 0)
            return CELL_NUMBER;
    return CELL_ANY;
}

/* Weft puts no comma in a number. In any other cell, a comma proves nothing. */
static bool has_comma_in_number(const struct extract *extract)
{
    struct sheet *sheet = extract->sheet;
    bool is_found = false;
    for (int row = 0; row < TELLING_ROWS && sheet_next(sheet); row++)
        for (size_t column = 0; column < sheet->columns; column++)
            is_found |=
                kind_of(extract, column) == CELL_NUMBER && strchr(sheet_cell(sheet, column), ',');
    sheet_rewind(sheet);
    return is_found;
}

/* Nothing is guessed about a table that may be as Weft left it. */
static void settle_form(const struct extract *extract)
{
    struct sheet *sheet = extract->sheet;
    sheet->is_native = sheet->is_native && !has_comma_in_number(extract);
    sheet->marks = sheet->is_native ? MARK_POINT : sheet->marks;
    sheet->keeps_empty_rows = sheet->is_native && extract->role == TABLE_OF_MODEL;
}

static bool begins_time(const struct sheet *sheet, char latest[CELL_SIZE])
{
    const char *time = sheet_cell(sheet, 0);
    if (strcmp(time, latest) == 0)
        return false;
    memcpy(latest, time, strlen(time) + 1);
    return true;
}

static void count_rows(struct extract *extract)
{
    char latest[CELL_SIZE] = "";
    for (; sheet_next(extract->sheet); extract->rows++)
        extract->times += begins_time(extract->sheet, latest);
    sheet_rewind(extract->sheet);
    extract->is_counted = true;
}

static void choose_rows(struct extract *extract)
{
    if (!is_worth_reading(extract))
        return;
    count_rows(extract);
    if (extract->role == TABLE_OF_MAP || extract->role == TABLE_OF_PICTURE)
        return;
    extract->limit = MOST_ROWS;
    if (!is_by(extract->sheet, "year") && !is_by(extract->sheet, "time"))
        return;
    const uint64_t most = extract->role == TABLE_OF_MEASURES ? MOST_SAMPLES : MOST_ROWS;
    extract->every = extract->rows > most ? (extract->rows - 1) / most + 1 : 1;
    /* The first and the last time come on top. */
    extract->limit = 2 * (uint64_t)MOST_ROWS;
}

static bool is_off_the_map(const struct extract *extract)
{
    double lp = 0;
    return extract->role == TABLE_OF_SITES && sheet_number(extract->sheet, 0, &lp) && lp >= 0 &&
           lp < WEFT_MAX_LPS && lattice_slot(extract->dossier->lattice, (uint32_t)lp) == NOT_SHOWN;
}

static void put_rows(struct extract *extract)
{
    struct sheet *sheet = extract->sheet;
    char latest[CELL_SIZE] = "";
    for (uint64_t written = 0, time = 0; sheet->why->length == 0 && sheet_next(sheet);) {
        time += begins_time(sheet, latest);
        if (((time - 1) % extract->every && time != extract->times) || is_off_the_map(extract))
            continue;
        extract->is_cut = written == extract->limit;
        if (extract->is_cut)
            return;
        fputs(written++ ? ",\n[" : "\n[", extract->page);
        for (size_t column = 0; column < sheet->columns; column++) {
            put_cell(extract->page, sheet, column, kind_of(extract, column));
            extract->is_guessed |= encoding_find_bad_utf8(sheet_cell(sheet, column)) != NULL;
            putc(column + 1 < sheet->columns ? ',' : ']', extract->page);
        }
    }
}

static void put_heading(FILE *page, const struct listed_table *table, const struct sheet *sheet)
{
    static const char *const roles[] = {
        [TABLE_OF_MODEL] = "model",       [TABLE_OF_DEMOGRAPHY] = "demography",
        [TABLE_OF_MEASURES] = "measures", [TABLE_OF_HISTOGRAM] = "histogram",
        [TABLE_OF_MAP] = "map",           [TABLE_OF_SITES] = "sites",
        [TABLE_OF_EDGES] = "edges",       [TABLE_OF_PICTURE] = "picture",
    };
    fprintf(page, "\"name\":\"%s\",\"role\":\"%s\",\"bytes\":%lu,\"columns\":[", table->name,
            roles[table->role], sheet->bytes);
    for (size_t column = 0; column < sheet->columns; column++) {
        put_text(page, sheet->names[column]);
        putc(column + 1 < sheet->columns ? ',' : ']', page);
    }
}

bool extract_table(FILE *page, const struct dossier *dossier, const struct listed_table *table,
                   struct sheet *sheet)
{
    struct extract extract = {page, dossier, table->role, sheet, .every = 1, .limit = FIRST_ROWS};
    settle_form(&extract);
    choose_rows(&extract);
    putc('{', page);
    put_heading(page, table, sheet);
    fputs(",\"rows\":[", page);
    put_rows(&extract);
    fprintf(page, "],\"every\":%lu,\"isCut\":%s", extract.every, extract.is_cut ? "true" : "false");
    if (extract.is_guessed)
        fputs(",\"isGuessed\":true", page);
    if (extract.is_counted)
        fprintf(page, ",\"total\":%lu", extract.rows);
    if (table->role == TABLE_OF_MAP && sheet->why->length == 0) {
        sheet_rewind(sheet);
        frames_put(page, sheet, dossier->lattice, extract.rows, extract.times);
    }
    if (table->role == TABLE_OF_PICTURE && sheet->why->length == 0) {
        sheet_rewind(sheet);
        images_put(page, sheet, table->name, extract.rows);
    }
    putc('}', page);
    return sheet->why->length == 0;
}
