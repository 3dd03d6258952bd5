#include "engine/input/path_list.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { MOST_COMMAS = 16 }; /* in one path */

static const char *farthest_end(const char *start)
{
    const char *end = strchrnul(start, ',');
    for (int commas = 0; *end && commas < MOST_COMMAS; commas++)
        end = strchrnul(end + 1, ',');
    return end;
}

static bool names_a_file(struct path_list *list, size_t size)
{
    const char *folder = list->folder && *list->rest != '/' && size > 0 ? list->folder : "";
    const int length = snprintf(list->path, PATH_MAX, "%s%.*s", folder, (int)size, list->rest);
    return length < PATH_MAX && access(list->path, F_OK) == 0;
}

bool path_list_next(struct path_list *list)
{
    if (!list->rest)
        return false;
    const char *const start = list->rest, *end = farthest_end(start);
    while (!names_a_file(list, (size_t)(end - start))) {
        const char *comma = memrchr(start, ',', (size_t)(end - start));
        if (!comma)
            break;
        end = comma;
    }
    list->rest = *end == ',' ? end + 1 + strspn(end + 1, " ") : NULL;
    return true;
}

bool path_list_is_several(struct path_list list)
{
    size_t paths = 0;
    bool found = false;
    for (; path_list_next(&list); paths++)
        found = found || access(list.path, F_OK) == 0;
    return paths > 1 && found;
}
