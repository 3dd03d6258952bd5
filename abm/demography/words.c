#include "abm/demography/words.h"

#include <string.h>

static size_t gap_size(const char *at)
{
    return *at != '\0' && strchr(",;|\"", *at) ? 1 : space_size(at);
}

static bool is_digit(char byte)
{
    return byte >= '0' && byte <= '9';
}

static struct field take_word(char **at, bool keep_commas)
{
    while (gap_size(*at) > 0)
        *at += gap_size(*at);
    char *const start = *at;
    while (**at != '\n' && **at != '\0' &&
           (gap_size(*at) == 0 || (keep_commas && **at == ',' && is_digit((*at)[1]))))
        (*at)++;
    return (struct field){.start = start, .size = (size_t)(*at - start)};
}

struct field word_next(char **at)
{
    return take_word(at, false);
}

struct field word_next_number(char **at)
{
    return take_word(at, true);
}

bool word_is(struct field word, const char *name)
{
    return same_name(word.start, word.size, name, strlen(name));
}

bool word_is_numeric(struct field word)
{
    return word.size > 0 && (is_digit(*word.start) || strchr(".-+", *word.start));
}

struct cursor line_after(struct cursor line)
{
    return (struct cursor){strchr(line.at, '\n') + 1, line.line + 1};
}
