#include "cli/catalogue.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands.h"
#include "cli/print.h"
#include "cli/signals.h"
#include "engine/module/files.h"
#include "engine/run/suggest.h"
#include "models/bundled.h"

enum { NAME_WIDTH = 12 };

struct opened {
    struct opened *next;
    struct module *module;
    char name[];
};

static struct opened *opened;
static pid_t opener;

/* A forked child leaves the files of its parent alone. */
static void close_all(void)
{
    while (opened && opener == getpid()) {
        struct opened *first = opened;
        opened = first->next;
        module_close(first->module);
        free(first);
    }
}

static const struct weft_model *find_bundled(const char *name)
{
    struct suggestion suggestion = {.typed = name};
    for (const struct weft_model *const *model = bundled_models; *model; model++) {
        if (strcmp((*model)->name, name) == 0)
            return *model;
        suggestion_offer(&suggestion, (*model)->name);
    }
    if (access(path_of("%s.c", name).text, F_OK) == 0)
        complain("there is no bundled model '%.80s'; for your file, write %.80s.c", name, name);
    else
        complain("there is no model '%.80s'; %s", name, suggestion_advice(&suggestion));
    return NULL;
}

static enum weft_status open_file(const char *path, struct module **module)
{
    struct message why = {0};
    signals_begin_compiling();
    *module = module_open(path, &why);
    if (!signals_end_compiling()) {
        module_close(*module);
        complain("interrupted while loading %s", path);
        exit(WEFT_INTERRUPTED);
    }
    return *module ? WEFT_OK : complain_of(&why);
}

static enum weft_status open_bundled(const char *name, struct module **module)
{
    const struct weft_model *model = find_bundled(name);
    if (!model)
        return WEFT_BAD_INPUT;
    *module = module_of_linked(linked_twins, model);
    return *module ? WEFT_OK : complain_of_memory();
}

enum weft_status catalogue_open(const char *name, const struct module **found)
{
    for (const struct opened *each = opened; each; each = each->next) {
        if (strcmp(each->name, name) == 0) {
            *found = each->module;
            return WEFT_OK;
        }
    }
    struct module *module = NULL;
    const enum weft_status status =
        (module_is_file(name) ? open_file : open_bundled)(name, &module);
    if (status != WEFT_OK)
        return status;
    const size_t size = strlen(name) + 1;
    struct opened *entry = malloc(sizeof *entry + size);
    if (!entry || (!opener && atexit(close_all) != 0)) {
        free(entry);
        module_close(module);
        return complain_of_memory();
    }
    *entry = (struct opened){opened, module};
    memcpy(entry->name, name, size);
    opened = entry;
    opener = opener ? opener : getpid();
    *found = module;
    return WEFT_OK;
}

/* One line for each model, however long, so that scripts can read the list. */
enum weft_status list_command(char *const *words)
{
    if (words[0])
        return complain("list takes no arguments; for one model, use 'weft describe MODEL'");
    for (const struct weft_model *const *model = bundled_models; *model; model++) {
        const char *help = (*model)->help ? (*model)->help : "";
        printf("%-*s  %.*s\n", NAME_WIDTH, (*model)->name, (int)strcspn(help, "\n"), help);
    }
    return finish_output();
}
