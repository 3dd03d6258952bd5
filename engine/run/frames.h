/* The folders of a run's pictures, as a later run meets them. Links are never followed. */
#ifndef ENGINE_RUN_FRAMES_H
#define ENGINE_RUN_FRAMES_H

#include <limits.h>
#include <stdbool.h>

#include <cjson/cJSON.h>

#include "engine/run/message.h"

/* Within the run's folder. */
struct obstacle {
    char path[2 * (NAME_MAX + 1)];
};

/* Whether the pictures of `record` would overwrite nothing but frames that the `earlier` run, which
 * may be NULL, wrote. */
bool frames_have_room(int folder, const cJSON *record, const cJSON *earlier,
                      struct obstacle *obstacle);

/* Removes those frames, and each folder that is then empty. False with errno. */
bool frames_remove(int folder, const cJSON *earlier, struct obstacle *obstacle);

/* Adds ", NAME/" for each picture. */
void frames_list(const cJSON *record, struct message *list);

#endif
