/* A growing list of texts, which it owns. Start from `{0}`. When memory runs out the list is marked
 * and stays as it was, so one check at the end is enough. For one thread at a time. */
#ifndef ENGINE_MODULE_WORDS_H
#define ENGINE_MODULE_WORDS_H

#include <stdbool.h>
#include <stddef.h>

#include <weft/api.h>

struct words {
    char **items; /* with NULL after the last; NULL itself while there is none */
    size_t count;
    bool is_incomplete;
};

WEFT_PRINTF(2) void words_add(struct words *words, const char *format, ...);

/* Adds each word of the line that begins at `text`. */
void words_split(struct words *words, const char *text);

void words_extend(struct words *words, const struct words *more);
bool words_have(const struct words *words, const char *word);

/* Leaves an empty list. */
void words_free(struct words *words);

#endif
