#include "engine/input/encoding.h"

#include <iconv.h>
#include <stdint.h>
#include <string.h>

struct signature {
    const char *bytes;
    size_t size;
    const char *meaning;
};

#define SIGNATURE(bytes, meaning)         \
    {                                     \
        bytes, sizeof(bytes) - 1, meaning \
    }

static const struct signature foreign_formats[] = {
    SIGNATURE("PK\3\4", "a spreadsheet (.xlsx, .ods) or a zip archive"),
    SIGNATURE("\xD0\xCF\x11\xE0", "a spreadsheet (.xls)"),
    SIGNATURE("\x1F\x8B", "a gzip archive"),
    SIGNATURE("%PDF-", "a PDF document"),
    SIGNATURE("\0\0\0\0", "binary data"),
    {0},
};

/* The mark of UTF-32LE begins with that of UTF-16LE, so it comes first. */
static const struct signature marks[] = {
    SIGNATURE("\xEF\xBB\xBF", NULL),       SIGNATURE("\xFF\xFE\0\0", "UTF-32LE"),
    SIGNATURE("\0\0\xFE\xFF", "UTF-32BE"), SIGNATURE("\xFF\xFE", "UTF-16LE"),
    SIGNATURE("\xFE\xFF", "UTF-16BE"),     {0},
};

static const struct signature *match(const struct signature *list, const char *bytes, size_t size)
{
    for (; list->bytes; list++)
        if (size >= list->size && memcmp(bytes, list->bytes, list->size) == 0)
            return list;
    return NULL;
}

const char *encoding_foreign_format(const char *bytes, size_t size)
{
    const struct signature *format = match(foreign_formats, bytes, size);
    return format ? format->meaning : NULL;
}

/* A table is mostly ASCII, which UTF-16 writes with a zero in every other byte. */
static const char *unmarked_utf16(const char *bytes, size_t size)
{
    const size_t sample = size < 4096 ? size : 4096;
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < sample; i++)
        zeros[i % 2] += bytes[i] == '\0';
    if (zeros[0] + zeros[1] <= sample / 4)
        return NULL;
    return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

/* The size of the well-formed sequence of several bytes at `at`, or 0. */
static size_t sequence_size(const unsigned char *at, size_t left)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const size_t size = at[0] >= 0xF0 ? 4 : at[0] >= 0xE0 ? 3 : 2;
    if (at[0] < 0xC0 || at[0] > 0xF4 || size > left)
        return 0;
    uint32_t point = at[0] & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((at[i] & 0xC0) != 0x80)
            return 0;
        point = point << 6 | (at[i] & 0x3FU);
    }
    const bool surrogate = point >= 0xD800 && point <= 0xDFFF;
    return point >= least[size] && point <= 0x10FFFF && !surrogate ? size : 0;
}

static bool is_utf8(const unsigned char *bytes, size_t size)
{
    for (size_t i = 0; i < size;) {
        const size_t step = bytes[i] < 0x80 ? 1 : sequence_size(bytes + i, size - i);
        if (step == 0)
            return false;
        i += step;
    }
    return true;
}

/* The final zero ends any sequence, so nothing is read beyond it. */
char *encoding_find_bad_utf8(const char *text)
{
    for (size_t step = 0; *text; text += step) {
        step =
            (unsigned char)*text < 0x80 ? 1 : sequence_size((const unsigned char *)text, SIZE_MAX);
        if (step == 0)
            return (char *)text;
    }
    return NULL;
}

void encoding_make_printable(char *text)
{
    for (char *bad = encoding_find_bad_utf8(text); bad; bad = encoding_find_bad_utf8(bad))
        *bad = '?';
    for (; *text; text++)
        if ((unsigned char)*text < ' ')
            *text = '?';
}

struct encoding encoding_detect(const char *bytes, size_t size)
{
    const struct signature *mark = match(marks, bytes, size);
    struct encoding encoding = {
        .name = mark ? mark->meaning : unmarked_utf16(bytes, size),
        .mark_size = mark ? mark->size : 0,
    };
    if (!encoding.name && !is_utf8((const unsigned char *)bytes, size)) {
        encoding.name = "WINDOWS-1252";
        encoding.guessed = true;
    }
    return encoding;
}

bool encoding_convert(const struct encoding *encoding, char *bytes, size_t size, char *text,
                      size_t *text_size)
{
    static const char replacement[ENCODING_MAX_GROWTH] = {'\xEF', '\xBF', '\xBD'};
    iconv_t converter = iconv_open("UTF-8", encoding->name);
    if ((intptr_t)converter == -1)
        return false;
    char *out = text;
    size_t room = size * ENCODING_MAX_GROWTH;
    while (iconv(converter, &bytes, &size, &out, &room) == (size_t)-1 && encoding->guessed) {
        memcpy(out, replacement, sizeof replacement);
        out += sizeof replacement;
        room -= sizeof replacement;
        bytes++;
        size--;
    }
    iconv_close(converter);
    *text_size = (size_t)(out - text);
    return size == 0;
}
