#include "engine/run/frames.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "engine/results/frame_file.h"
#include "engine/run/declaration.h"
#include "engine/run/json_value.h"
#include "engine/run/shortage.h"

static const cJSON *measures_of(const cJSON *record)
{
    return json_get(json_get(record, "about"), "measures");
}

/* A record can be edited, and must not be able to name a folder outside its own. */
static bool is_picture(const cJSON *measure)
{
    const char *kind = cJSON_GetStringValue(json_get(measure, "kind"));
    return kind && strcmp(kind, "picture") == 0 && measure->string &&
           declaration_name_is_valid(measure->string);
}

static DIR *open_picture(int folder, const char *picture, struct obstacle *obstacle)
{
    (void)snprintf(obstacle->path, sizeof obstacle->path, "%s", picture);
    const int file = openat(folder, picture, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    DIR *listing = file < 0 ? NULL : fdopendir(file);
    if (file >= 0 && !listing)
        close(file);
    return listing;
}

static const char *next_frame(DIR *listing, const char *picture, struct obstacle *obstacle)
{
    for (const struct dirent *entry = NULL; (entry = readdir(listing));) {
        if (frame_file_is_named(entry->d_name)) {
            (void)snprintf(obstacle->path, sizeof obstacle->path, "%s/%s", picture, entry->d_name);
            return entry->d_name;
        }
    }
    return NULL;
}

static bool has_room(int folder, const char *picture, bool was_written, struct obstacle *obstacle)
{
    DIR *listing = open_picture(folder, picture, obstacle);
    if (!listing)
        return errno == ENOENT;
    bool is_clear = true;
    for (const char *name = NULL; is_clear && (name = next_frame(listing, picture, obstacle));)
        is_clear = was_written && frame_file_is_own(dirfd(listing), name);
    closedir(listing);
    return is_clear;
}

bool frames_have_room(int folder, const cJSON *record, const cJSON *earlier,
                      struct obstacle *obstacle)
{
    const cJSON *measure = NULL;
    cJSON_ArrayForEach(measure, measures_of(record)) {
        const bool was_written = is_picture(json_get(measures_of(earlier), measure->string));
        if (is_picture(measure) && !has_room(folder, measure->string, was_written, obstacle))
            return false;
    }
    return true;
}

static bool remove_picture(int folder, const char *picture, struct obstacle *obstacle)
{
    DIR *listing = open_picture(folder, picture, obstacle);
    if (!listing)
        return errno == ENOENT || errno == ENOTDIR || errno == ELOOP;
    int error = 0;
    for (const char *name = NULL; !error && (name = next_frame(listing, picture, obstacle));) {
        errno = 0;
        if (frame_file_is_own(dirfd(listing), name) ? unlinkat(dirfd(listing), name, 0) != 0
                                                    : is_shortage(errno))
            error = errno;
    }
    closedir(listing);
    unlinkat(folder, picture, AT_REMOVEDIR); /* which fails if anything else is there */
    errno = error;
    return !error;
}

bool frames_remove(int folder, const cJSON *earlier, struct obstacle *obstacle)
{
    const cJSON *measure = NULL;
    cJSON_ArrayForEach(measure, measures_of(earlier))
        if (is_picture(measure) && !remove_picture(folder, measure->string, obstacle))
            return false;
    return true;
}

void frames_list(const cJSON *record, struct message *list)
{
    const cJSON *measure = NULL;
    cJSON_ArrayForEach(measure, measures_of(record))
        if (is_picture(measure))
            message_add(list, ", %s/", measure->string);
}
