#include "abm/demography/heading.h"

#include <string.h>

#include "abm/demography/words.h"
#include "engine/input/header.h"

enum { LEAST_NUMBERS = 3 }; /* a year, an age and a value */

bool heading_names(const struct heading *heading, const char *column)
{
    char *at = heading->header.at;
    for (struct field word = word_next(&at); word.size > 0; word = word_next(&at))
        if (word_is(word, column))
            return true;
    return false;
}

static bool numbers_follow(struct cursor line)
{
    size_t words = 0, numbers = 0;
    for (line = line_after(line); *line.at != '\0' && words == 0; line = line_after(line)) {
        char *at = line.at;
        for (struct field word = word_next(&at); word.size > 0; word = word_next(&at)) {
            words++;
            numbers += word_is_numeric(word);
        }
    }
    return numbers >= LEAST_NUMBERS && 2 * numbers >= words;
}

static void keep_title(const char *text, struct heading *heading)
{
    size_t used = 0;
    for (; text < heading->header.at && used + 1 < sizeof heading->title; text++) {
        if (*text >= 'A' && *text <= 'Z')
            heading->title[used++] = (char)(*text - 'A' + 'a');
        else if ((*text >= 'a' && *text <= 'z') || (*text >= '0' && *text <= '9'))
            heading->title[used++] = *text;
    }
    heading->title[used] = '\0';
}

bool heading_find(const struct source *source, struct heading *heading)
{
    for (struct cursor line = {source->text, 1}; *line.at != '\0' && line.line <= HEADER_MAX_LINE;
         line = line_after(line)) {
        heading->header = line;
        if ((heading_names(heading, "year") || heading_names(heading, "cohort")) &&
            numbers_follow(line)) {
            keep_title(source->text, heading);
            return true;
        }
    }
    return false;
}

/* Single tabs are left to table_parse, to which two in a row are an empty cell. */
static bool is_spaced(const struct heading *heading)
{
    char *at = heading->header.at;
    bool spaces = false;
    word_next(&at);
    for (const char *gap = at; word_next(&at).size > 0; gap = at) {
        if (gap[strspn(gap, " \t\"")] == '\n' || strchr(",;|", gap[strspn(gap, " \t\"")]))
            return false;
        spaces = spaces || gap[strspn(gap, " \"")] != '\t';
    }
    return spaces;
}

void heading_separate(const struct source *source, const struct heading *heading)
{
    if (!is_spaced(heading))
        return;
    char *out = heading->header.at;
    size_t width = 0;
    for (struct cursor line = heading->header; *line.at != '\0';) {
        const struct cursor next = line_after(line);
        char *const start = out;
        size_t words = 0;
        for (struct field word; (word = word_next_number(&line.at)).size > 0; words++) {
            if (words > 0)
                *out++ = '\t';
            out = (char *)memmove(out, word.start, word.size) + word.size;
        }
        width = width > 0 ? width : words;
        if (words > 0 && strchr("#`", *start))
            out = start;
        else if (words > 0 && words != width)
            source_reject(source, line.line,
                          "the row has %zu values but the header has %zu; give each column one, "
                          "with a point for a missing value",
                          words, width);
        *out++ = '\n';
        line = next;
    }
    *out = '\0';
}
