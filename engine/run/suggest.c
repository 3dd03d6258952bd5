#include "engine/run/suggest.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { LONGEST_COMPARED = 64 };

static int fold(char letter)
{
    if (letter == '-')
        return '_';
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

static size_t lesser(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* The fewest insertions, deletions, replacements and swaps of neighbours that turn a into b. */
static size_t edit_distance(const char *a, const char *b)
{
    const size_t rows = strnlen(a, LONGEST_COMPARED);
    const size_t columns = strnlen(b, LONGEST_COMPARED);
    uint8_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0) {
                best = lesser(cost[i - 1][j], cost[i][j - 1]) + 1;
                best =
                    lesser(best, cost[i - 1][j - 1] + (size_t)(fold(a[i - 1]) != fold(b[j - 1])));
            }
            if (i > 1 && j > 1 && fold(a[i - 1]) == fold(b[j - 2]) &&
                fold(a[i - 2]) == fold(b[j - 1]))
                best = lesser(best, cost[i - 2][j - 2] + (size_t)1);
            cost[i][j] = (uint8_t)best;
        }
    }
    return cost[rows][columns];
}

void suggestion_offer(struct suggestion *suggestion, const char *name)
{
    const char *prefix = suggestion->prefix ? suggestion->prefix : "";
    message_add(&suggestion->all, "%s%s%s", suggestion->all.length ? ", " : "", prefix, name);

    const size_t length = strlen(suggestion->typed);
    const size_t distance = edit_distance(suggestion->typed, name);
    const bool is_part = length >= 3 && (strcasestr(name, suggestion->typed) ||
                                         strncasecmp(suggestion->typed, name, strlen(name)) == 0);
    if (distance > (length + 1) / 3 && !is_part)
        return;
    if (suggestion->nearest.length == 0 || distance < suggestion->distance) {
        suggestion->distance = distance;
        suggestion->nearest.length = 0;
        message_add(&suggestion->nearest, "%s%s", prefix, name);
    }
}

const char *suggestion_advice(struct suggestion *suggestion)
{
    struct message *advice = &suggestion->advice;
    advice->length = 0;
    if (suggestion->nearest.length > 0)
        message_add(advice, "did you mean '%s'?", suggestion->nearest.text);
    else if (suggestion->all.length > 0)
        message_add(advice, "choose from %s", suggestion->all.text);
    else
        message_add(advice, "there are none to choose from");
    return advice->text;
}
