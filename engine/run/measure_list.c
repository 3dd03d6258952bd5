#include "engine/run/measure_list.h"

#include <stdio.h>
#include <string.h>

#include "engine/run/declaration.h"
#include "engine/run/run.h"
#include "engine/run/suggest.h"

struct item {
    char name[MAX_NAME_LENGTH + 2]; /* so that a longer one, cut short, matches nothing */
};

static bool next_item(const char **list, struct item *item)
{
    *list += strspn(*list, ", ");
    const size_t length = strcspn(*list, ", ");
    snprintf(item->name, sizeof item->name, "%.*s", (int)length, *list);
    *list += length;
    return length > 0;
}

static bool check_name(struct weft_run *run, const char *name)
{
    struct suggestion suggestion = {.typed = name};
    for (const struct weft_measure *measure = run->model->measures; LISTED(measure); measure++) {
        if (strcmp(measure->name, name) == 0)
            return true;
        suggestion_offer(&suggestion, measure->name);
    }
    suggestion_offer(&suggestion, "all");
    suggestion_offer(&suggestion, "none");
    return run_fail(run, WEFT_BAD_INPUT, "--measure: %s has no measure '%s'; %s", run->model->name,
                    name, suggestion_advice(&suggestion));
}

bool measure_list_check(struct weft_run *run, const char *list)
{
    size_t count = 0;
    bool has_none = false;
    for (struct item item; next_item(&list, &item); count++) {
        if (strcmp(item.name, "none") == 0)
            has_none = true;
        else if (strcmp(item.name, "all") != 0 && !check_name(run, item.name))
            return false;
    }
    if (count == 0 || (has_none && count > 1))
        return run_fail(run, WEFT_BAD_INPUT,
                        "--measure: give either names of measures, or all, or none");
    return true;
}

bool measure_list_includes(const char *list, const struct weft_measure *measure)
{
    if (!list)
        return !measure->optional;
    for (struct item item; next_item(&list, &item);)
        if (strcmp(item.name, "all") == 0 || strcmp(item.name, measure->name) == 0)
            return true;
    return false;
}
