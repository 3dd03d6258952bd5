#include "cli/report/cells.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/input/encoding.h"
#include "engine/input/source.h"
#include "engine/results/decimal.h"
#include "engine/results/formula.h"

enum { EXACT_DIGITS = 15 };

static const char digits[] = "0123456789";

static void put_escaped(FILE *page, const char *text, const char *special)
{
    for (const char *bad = encoding_find_bad_utf8(text); *text; text++) {
        const unsigned char byte = (unsigned char)*text;
        if (text == bad) {
            fprintf(page, "\\u%04x", byte >= 0xA0 ? byte : 0xFFFDU);
            bad = encoding_find_bad_utf8(text + 1);
        } else if (byte < ' ' || strchr(special, byte)) {
            fprintf(page, "\\u%04x", byte);
        } else {
            putc_unlocked(byte, page);
        }
    }
}

void put_text(FILE *page, const char *text)
{
    putc_unlocked('"', page);
    put_escaped(page, text, "<\"\\");
    putc_unlocked('"', page);
}

void put_json(FILE *page, const char *json)
{
    put_escaped(page, json, "<");
}

void put_number(FILE *page, double value)
{
    char text[NUMBER_SIZE];
    if (isfinite(value))
        fwrite_unlocked(text, 1, format_real(text, value), page);
    else
        fputs(isnan(value) ? "null" : value > 0 ? "\"inf\"" : "\"-inf\"", page);
}

/* As Weft writes numbers, which JSON reads too. */
static bool is_plain(const struct sheet *sheet, const char *text)
{
    text += *text == '-';
    const size_t whole = strspn(text, digits);
    if (whole == 0 || (*text == '0' && whole > 1))
        return false;
    text += whole;
    const size_t fraction =
        *text == '.' && sheet->marks == MARK_POINT ? strspn(text + 1, digits) : 0;
    return text[fraction + (fraction > 0)] == '\0';
}

/* A spreadsheet takes -inf for a formula, and saves it as "#NAME?" in its own language. */
static bool read_word(const char *text, double *value)
{
    if (!*text || strcmp(text, "NA") == 0 || strcasecmp(text, "nan") == 0)
        *value = NAN;
    else if (strcasecmp(text, "inf") == 0)
        *value = INFINITY;
    else if (strcasecmp(text, "-inf") == 0 || (*text == '#' && strchr(text, '\0')[-1] == '?'))
        *value = -INFINITY;
    else
        return false;
    return true;
}

/* The mark with which the cell is a number beyond doubt, or MARK_NONE. */
static enum marks mark_of(const struct sheet *sheet, const char *text)
{
    const enum marks marks = number_marks(text);
    if (marks != MARK_BOTH)
        return marks;
    if (sheet->marks != MARK_BOTH)
        return sheet->marks;
    return strpbrk(text, ".,") ? MARK_NONE : MARK_POINT;
}

bool sheet_number(const struct sheet *sheet, size_t column, double *value)
{
    const char *text = sheet_cell(sheet, column);
    if (is_plain(sheet, text)) {
        *value = strtod(text, NULL);
        return true;
    }
    const enum marks mark = mark_of(sheet, text);
    return (mark && number_parse(text, mark, value)) || read_word(text, value) ||
           sheet_refuse(sheet, "'%s' in the column %s %s", excerpt_of(text).text,
                        excerpt_of(sheet->names[column]).text,
                        number_marks(text) == MARK_BOTH ? "may have a decimal mark or thousands"
                                                        : "is not a number");
}

/* Whether Weft would write a number so. It would not write 3.10, 1e5 or 1,234. */
static bool is_native_number(const char *text)
{
    char written[NUMBER_SIZE];
    const double value = strtod(text, NULL);
    return isfinite(value) && format_real(written, value) > 0 && strcmp(written, text) == 0;
}

/* Codes such as 007 stay text, and so do whole numbers that the page would round. */
static bool is_quantity(const struct sheet *sheet, const char *text)
{
    const char *magnitude = text + (*text == '-');
    const size_t whole = strspn(magnitude, digits);
    if ((*text == '0' && whole > 1) || (whole > EXACT_DIGITS && !magnitude[whole]))
        return false;
    return sheet->is_native ? is_native_number(text)
                            : is_plain(sheet, text) || (mark_of(sheet, text) & sheet->marks);
}

/* Without the apostrophes that keep a spreadsheet from running it. */
static void put_unguarded(FILE *page, const char *cell)
{
    char text[CELL_SIZE], *to = text;
    for (const char *at = cell; *at; at++)
        if (*at != '\'' || !formula_begins_at(cell, at))
            *to++ = *at;
    *to = '\0';
    put_text(page, text);
}

bool put_cell(FILE *page, const struct sheet *sheet, size_t column, enum cell_kind kind)
{
    const char *text = sheet_cell(sheet, column);
    double value = NAN;
    if (*text && kind != CELL_NUMBER && (kind == CELL_TEXT || !is_quantity(sheet, text)))
        put_unguarded(page, text);
    else if (is_plain(sheet, text))
        fputs_unlocked(text, page);
    else if (sheet_number(sheet, column, &value))
        put_number(page, value);
    return sheet->why->length == 0;
}
