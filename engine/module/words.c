#include "engine/module/words.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void words_add(struct words *words, const char *format, ...)
{
    char *word = NULL;
    va_list arguments;
    va_start(arguments, format);
    if (vasprintf(&word, format, arguments) < 0)
        word = NULL;
    va_end(arguments);
    char **items = word ? reallocarray(words->items, words->count + 2, sizeof *items) : NULL;
    if (!items) {
        free(word);
        words->is_incomplete = true;
        return;
    }
    items[words->count++] = word;
    items[words->count] = NULL;
    words->items = items;
}

void words_split(struct words *words, const char *text)
{
    for (;;) {
        text += strspn(text, " \t");
        const size_t length = strcspn(text, " \t\n");
        if (length == 0)
            return;
        words_add(words, "%.*s", (int)length, text);
        text += length;
    }
}

void words_extend(struct words *words, const struct words *more)
{
    for (size_t i = 0; i < more->count; i++)
        words_add(words, "%s", more->items[i]);
    words->is_incomplete |= more->is_incomplete;
}

bool words_have(const struct words *words, const char *word)
{
    for (size_t i = 0; i < words->count; i++)
        if (strcmp(words->items[i], word) == 0)
            return true;
    return false;
}

void words_free(struct words *words)
{
    for (size_t i = 0; i < words->count; i++)
        free(words->items[i]);
    free(words->items);
    *words = (struct words){0};
}
