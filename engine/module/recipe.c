#include "engine/module/recipe.h"

#include <string.h>

#include "engine/module/embedded.h"

static const char *next_line(const char *line)
{
    line = strchrnul(line, '\n');
    return *line ? line + 1 : line;
}

static bool begins_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

void recipe_words(const char *kind, struct words *words)
{
    const struct embedded_file *file = embedded_files;
    while (strcmp(file->path, "engine/module/recipe.txt") != 0)
        file++;
    for (const char *line = file->text; *line; line = next_line(line))
        if (begins_with(line, kind) && line[strlen(kind)] == ' ')
            words_split(words, line + strlen(kind));
}

static struct words words_of_kind(const char *kind)
{
    struct words words = {0};
    recipe_words(kind, &words);
    return words;
}

/* Frees a list from which `result` was made. */
static void finish(struct words *source, struct words *result)
{
    result->is_incomplete |= source->is_incomplete;
    words_free(source);
}

void recipe_twin_flags(bool is_clang, struct words *flags)
{
    recipe_words("twin", flags);
    recipe_words(is_clang ? "clang" : "gcc", flags);
    struct words wrapped = words_of_kind("wrapped");
    for (size_t i = 0; i < wrapped.count; i++)
        words_add(flags, "-fno-builtin-%s", wrapped.items[i]);
    finish(&wrapped, flags);
}

void recipe_renamings(struct words *options)
{
    struct words pairs = words_of_kind("rename");
    for (size_t i = 0; i + 1 < pairs.count; i += 2)
        words_add(options, "--redefine-sym=%s=%s", pairs.items[i], pairs.items[i + 1]);
    finish(&pairs, options);
    struct words wrapped = words_of_kind("wrapped");
    for (size_t i = 0; i < wrapped.count; i++)
        words_add(options, "--redefine-sym=%s=weft_hook_%s", wrapped.items[i], wrapped.items[i]);
    finish(&wrapped, options);
}

static bool matches_any(const struct words *patterns, const char *name)
{
    for (size_t i = 0; i < patterns->count; i++) {
        const char *pattern = patterns->items[i];
        const size_t length = strcspn(pattern, "*");
        if (strncmp(pattern, name, length) == 0 && (pattern[length] || !name[length]))
            return true;
    }
    return false;
}

void recipe_judge_imports(const struct words *imports, struct message *fault)
{
    struct words safe = words_of_kind("harmless");
    recipe_words("wrapped", &safe);
    recipe_words("rename", &safe);
    struct words maths = words_of_kind("maths");
    words_extend(&safe, &maths);
    for (size_t i = 0; i < maths.count; i++) {
        words_add(&safe, "%sf", maths.items[i]);
        words_add(&safe, "%sl", maths.items[i]);
    }
    finish(&maths, &safe);

    for (size_t i = 0; !fault->length && i < imports->count; i++) {
        const char *name = imports->items[i];
        if (matches_any(&safe, name))
            continue;
        if (begins_with(name, "__isoc") && strchr(name + 2, '_')) /* as in __isoc99_sscanf */
            name = strchr(name + 2, '_') + 1;
        message_add(fault, "it calls %.200s, whose stores cannot be logged", name);
    }
    words_free(&safe);
}

static bool has_line_of_kind(const char *assembly, const char *kind)
{
    struct words starts = words_of_kind(kind);
    bool found = starts.is_incomplete;
    for (const char *line = assembly; !found && *line; line = next_line(line)) {
        line += strspn(line, " \t");
        for (size_t i = 0; i < starts.count; i++)
            found |= begins_with(line, starts.items[i]);
    }
    words_free(&starts);
    return found;
}

void recipe_judge_assembly(const char *assembly, struct message *fault)
{
    if (fault->length)
        return;
    if (has_line_of_kind(assembly, "inline-assembly"))
        message_add(fault, "it has inline assembly, whose stores cannot be logged");
    else if (has_line_of_kind(assembly, "vector-stores"))
        message_add(fault, "it has masked or streaming stores, which cannot be logged");
}

void recipe_judge_gcc_source(const char *preprocessed, struct message *fault)
{
    if (!fault->length && (strstr(preprocessed, "_Complex") || strstr(preprocessed, "__complex__")))
        message_add(fault, "it uses complex numbers, whose stores gcc does not report");
}
