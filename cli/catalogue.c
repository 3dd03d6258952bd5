#include "cli/catalogue.h"

#include <stdio.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/print.h"
#include "engine/run/suggest.h"
#include "models/bundled.h"

enum { NAME_WIDTH = 12 };

const struct weft_model *catalogue_find(const char *name)
{
    struct suggestion suggestion = {.typed = name};
    for (const struct weft_model *const *model = bundled_models; *model; model++) {
        if (strcmp((*model)->name, name) == 0)
            return *model;
        suggestion_offer(&suggestion, (*model)->name);
    }
    complain("there is no model '%.80s'; %s", name, suggestion_advice(&suggestion));
    return NULL;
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
