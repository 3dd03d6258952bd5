/* Several paths in one text, with commas between them. A path may itself have up to 16, so the
 * files that exist decide where a path ends. Any thread may call these. */
#ifndef ENGINE_INPUT_PATH_LIST_H
#define ENGINE_INPUT_PATH_LIST_H

#include <limits.h>
#include <stdbool.h>

struct path_list {
    const char *rest;   /* at first the whole text, and NULL after the last path */
    const char *folder; /* where relative paths start, with its final slash; may be NULL */
    char path[PATH_MAX];
};

/* Sets `path` to the longest run of parts that names a file, or else to one part. False after the
 * last. */
bool path_list_next(struct path_list *list);

/* Whether the text is several paths, of which at least one exists. If not, it is best taken as one,
 * so that an error names all of it. */
bool path_list_is_several(struct path_list list);

#endif
