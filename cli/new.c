/* weft new: writes a copy of one of the templates in cli/new/, which are embedded, not linked. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands.h"
#include "cli/print.h"
#include "engine/module/embedded.h"
#include "engine/module/files.h"
#include "engine/run/declaration.h"
#include "engine/run/folder.h"
#include "engine/run/shortage.h"
#include "engine/run/suggest.h"

#define USAGE "use: weft new NAME [--kind events|agents|steps]"

extern const struct embedded_file embedded_templates[];

struct request {
    const char *name, *kind;
};

static enum weft_status read_words(char *const *words, struct request *request)
{
    for (; *words; words++) {
        if (strcmp(*words, "--kind") == 0) {
            if (!words[1])
                return complain("--kind needs a value; " USAGE);
            request->kind = *++words;
        } else if (strncmp(*words, "--kind=", strlen("--kind=")) == 0) {
            request->kind = *words + strlen("--kind=");
        } else if (request->name || **words == '-') {
            return complain("'%.80s' is not expected here; " USAGE, *words);
        } else {
            request->name = *words;
        }
    }
    return WEFT_OK;
}

/* "m" for "dir/m.c". */
static struct path stem_of(const char *file)
{
    const char *name = basename(file);
    return path_of("%.*s", (int)(strlen(name) - strlen(".c")), name);
}

/* Complains and returns NULL if there is none. */
static const char *find_template(const char *kind)
{
    struct suggestion suggestion = {.typed = kind};
    for (const struct embedded_file *file = embedded_templates; file->path; file++) {
        const struct path stem = stem_of(file->path);
        if (strcmp(stem.text, kind) == 0)
            return file->text;
        suggestion_offer(&suggestion, stem.text);
    }
    complain("there is no kind '%.80s'; %s", kind, suggestion_advice(&suggestion));
    return NULL;
}

static enum weft_status cannot_write(const char *file, int error)
{
    if (error == EEXIST)
        return complain("%s exists, and is left as it is; choose another name", file);
    complain("cannot write %s: %s; %s", file, strerror(error),
             shortage_advice(error, "choose a folder that you can write to"));
    return is_shortage(error) ? WEFT_NO_RESOURCES : WEFT_BAD_INPUT;
}

/* Every template has "NAME" in quotes, once. */
static enum weft_status write_model(const char *file, const char *template)
{
    FILE *stream = folder_make_parents(file) ? fopen(file, "wxe") : NULL;
    if (!stream)
        return cannot_write(file, errno);
    const char *name = strstr(template, "\"NAME\"") + 1;
    const bool is_written = fprintf(stream, "%.*s%s%s", (int)(name - template), template,
                                    stem_of(file).text, name + strlen("NAME")) > 0;
    if (fclose(stream) == 0 && is_written)
        return WEFT_OK;
    const int error = errno;
    unlink(file);
    return cannot_write(file, error);
}

/* As a word that both the shell and `weft run` take for this file. */
static void print_step(const char *command, const char *file, const char *purpose)
{
    const char *before = file[strcspn(file, "=/")] == '=' ? "./" : "";
    printf("  weft %-8s %s", command, before);
    for (const char *at = file; *at; at++)
        printf("%s%c", strchr(" \t!\"#$&'()*;<>?[\\]^`{|}~", *at) ? "\\" : "", *at);
    printf("   # %s\n", purpose);
}

enum weft_status new_command(char *const *words)
{
    struct request request = {.kind = "events"};
    if (read_words(words, &request) != WEFT_OK)
        return WEFT_BAD_INPUT;
    if (!request.name)
        return complain("give the model a name; " USAGE);
    const char *template = find_template(request.kind);
    if (!template)
        return WEFT_BAD_INPUT;
    const struct path file =
        path_of("%s%s", request.name, path_ends_with(request.name, ".c") ? "" : ".c");
    if (!*file.text || !declaration_name_is_valid(stem_of(file.text).text))
        return complain("'%.80s' cannot name a model; after any folder, use 1 to %d letters, "
                        "digits, underscores and dashes, with no dash first",
                        request.name, MAX_NAME_LENGTH);
    const enum weft_status status = write_model(file.text, template);
    if (status != WEFT_OK)
        return status;
    printf("Wrote %s. Next:\n", file.text);
    print_step("run", file.text, "compile and run it");
    print_step("describe", file.text, "see its parameters and results");
    print_step("verify", file.text, "check it after each change");
    return finish_output();
}

void print_new_help(void)
{
    print_wrapped("The model is short and commented, and runs as it is. NAME may begin with a "
                  "folder. A file that exists is never replaced.");
    puts("\nOptions:");
    print_entry(11, "--kind KIND",
                "LPs that send events, agents that move between regions, or turtles and patches "
                "that act in steps. It is one of events, agents or steps. Default: events.");
}
