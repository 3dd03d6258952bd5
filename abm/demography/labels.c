#include "abm/demography/labels.h"

#include <string.h>

#include "engine/input/fields.h"
#include "engine/input/number.h"
#include "engine/run/suggest.h"

enum { SYNONYMS = 5 };

static const char *const sexes[][SYNONYMS] = {
    [RECORD_FEMALE] = {"female", "f", "females", "woman", "women"},
    [RECORD_MALE] = {"male", "m", "males", "man", "men"},
    [RECORD_BOTH] = {"both", "both sexes", "total"},
};

static const char *const statuses[STATUSES][SYNONYMS] = {
    [WEFT_SINGLE] = {"single", "never married", "unmarried"},
    [WEFT_COHABITING] = {"cohabiting", "cohabitting"},
    [WEFT_MARRIED] = {"married"},
    [WEFT_DIVORCED] = {"divorced", "separated"},
    [WEFT_WIDOWED] = {"widowed"},
};

/* `count` if the word is in no row. */
static size_t find(const char *const (*rows)[SYNONYMS], size_t count, const char *word)
{
    for (size_t row = 0; row < count; row++)
        for (size_t i = 0; i < SYNONYMS && rows[row][i]; i++)
            if (same_name(word, strlen(word), rows[row][i], strlen(rows[row][i])))
                return row;
    return count;
}

enum record_sex label_sex(const struct source *source, uint32_t line, const char *word)
{
    if (*word == '\0')
        source_reject(source, line, "sex is empty; write female or male in every row");
    const size_t sex = find(sexes, RECORD_BOTH + 1, word);
    if (sex > RECORD_BOTH)
        source_reject(source, line, "the sex \"%s\" is not known; write female or male, or F or M",
                      excerpt_of(word).text);
    return (enum record_sex)sex;
}

enum weft_marital label_marital(const struct source *source, uint32_t line, const char *word)
{
    const size_t status = find(statuses, STATUSES, word);
    if (status == STATUSES)
        source_reject(source, line,
                      "the marital status \"%s\" is not known; write single, cohabiting, married, "
                      "divorced or widowed",
                      excerpt_of(word).text);
    return (enum weft_marital)status;
}

uint32_t label_parity(const struct source *source, uint32_t line, const char *word)
{
    struct excerpt number = excerpt_of(word);
    const size_t size = strlen(number.text);
    if (size > 0 && number.text[size - 1] == '+')
        number.text[size - 1] = '\0';
    double parity = 0;
    if (!number_parse(number.text, strchr(word, ',') ? MARK_COMMA : MARK_POINT, &parity) ||
        parity < 0 || parity >= PARITIES || parity != (uint32_t)parity)
        source_reject(source, line,
                      "the parity \"%s\" is not a number of children; write 0 to %d, as in 2 or 3+",
                      excerpt_of(word).text, PARITIES - 1);
    return (uint32_t)parity;
}

size_t label_word(const struct weft_input *input, size_t row, size_t column, const char *what,
                  const char *const *words, size_t count)
{
    const char *text = weft_input_text(input, row, column);
    for (size_t i = 0; i < count; i++)
        if (same_name(text, strlen(text), words[i], strlen(words[i])))
            return i;
    struct suggestion suggestion = {.typed = text};
    for (size_t i = 0; i < count; i++)
        suggestion_offer(&suggestion, words[i]);
    weft_input_reject(input, row, "the %s \"%s\" is not known; %s", what, excerpt_of(text).text,
                      suggestion_advice(&suggestion));
}

const char *marital_name(enum weft_marital marital)
{
    return statuses[marital][0];
}
